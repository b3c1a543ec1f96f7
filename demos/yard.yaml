openapi: 3.1.0
info: { title: Boatyard, version: "1" }
security: [{ key: [] }]
paths:
  /boats:
    get:
      operationId: boats/list-all
      summary: List the boats in the yard
      parameters:
        - { name: kind, in: query, schema: { enum: [sail, motor] } }
        - { name: cursor, in: query, schema: { type: string } }
      responses:
        "200":
          description: A page of boats
          content:
            application/json:
              schema:
                type: object
                properties:
                  boats: { type: array, items: { $ref: "#/components/schemas/Boat" } }
                  next_cursor: { type: [string, "null"] }
  /boats/{name}:
    parameters:
      - { name: name, in: path, required: true, schema: { type: string } }
    delete:
      operationId: boats/scrap
      summary: Scrap a boat
      responses:
        "204": { description: It is gone }
components:
  securitySchemes:
    key: { type: apiKey, in: header, name: X-Yard-Key }
  schemas:
    Boat:
      type: object
      properties:
        name: { type: string }
        kind: { enum: [sail, motor] }
