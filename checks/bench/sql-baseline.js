// What a person would write by hand for PostgreSQL: one tool, which runs a query in a read-only transaction.
import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import pg from "pg";
import * as z from "zod";

const pool = new pg.Pool({ connectionString: process.env.PG_URL });
const inputSchema = z.object({ sql: z.string(), params: z.array(z.unknown()).optional() });

serveStdio(() => {
  const mcp = new McpServer({ name: "baseline", version: "1.0.0" });
  mcp.registerTool("query", { description: "Run a read-only query.", inputSchema }, async ({ sql, params }) => {
    const client = await pool.connect();
    try {
      await client.query("begin read only");
      const { rows } = await client.query(sql, params);
      return { content: [{ type: "text", text: JSON.stringify(rows) }], structuredContent: { rows } };
    } finally {
      await client.query("rollback");
      client.release();
    }
  });
  return mcp;
});
