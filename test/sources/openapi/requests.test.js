import fc from "fast-check";
import { expect, test } from "vitest";
import { backend, content, described, list, object, ref, serve, text } from "./serve.js";

const number = { type: "integer" };
const VALUES = { text: "blue", list: ["blue", "black"], object: { R: 100, G: 200 } };
const SCHEMAS = { text, list: list(text), object: object({ R: number, G: number }) };

// The table of style examples in the OpenAPI specification.
test.each([
  ["path", "simple", false, "blue", "blue,black", "R,100,G,200"],
  ["path", "simple", true, "blue", "blue,black", "R=100,G=200"],
  ["path", "label", false, ".blue", ".blue,black", ".R,100,G,200"],
  ["path", "label", true, ".blue", ".blue.black", ".R=100.G=200"],
  ["path", "matrix", false, ";color=blue", ";color=blue,black", ";color=R,100,G,200"],
  ["path", "matrix", true, ";color=blue", ";color=blue;color=black", ";R=100;G=200"],
  ["query", "form", false, "color=blue", "color=blue,black", "color=R,100,G,200"],
  ["query", undefined, undefined, "color=blue", "color=blue&color=black", "R=100&G=200"],
  ["query", "spaceDelimited", false, "color=blue", "color=blue%20black", "color=R%20100%20G%20200"],
  ["query", "pipeDelimited", false, "color=blue", "color=blue%7Cblack", "color=R%7C100%7CG%7C200"],
  [
    "query",
    "deepObject",
    true,
    "color=blue",
    "color%5B0%5D=blue&color%5B1%5D=black",
    "color%5BR%5D=100&color%5BG%5D=200",
  ],
  ["header", "simple", false, "blue", "blue,black", "R,100,G,200"],
  ["header", "simple", true, "blue", "blue,black", "R=100,G=200"],
  ["cookie", "form", false, "color=blue", "color=blue,black", "color=R,100,G,200"],
  ["cookie", "form", true, "color=blue", "color=blue; color=black", "R=100; G=200"],
])("a %s parameter of style %s, explode %s", async (place, style, explode, ...expected) => {
  const paths = Object.entries(SCHEMAS).map(([kind, schema]) => [
    place === "path" ? `/${kind}/{color}` : `/${kind}`,
    { get: { operationId: kind, parameters: [{ name: "color", in: place, style, explode, schema }] } },
  ]);
  const yard = await serve(described(Object.fromEntries(paths)));
  for (const [kind, color] of Object.entries(VALUES)) await yard.call(`yard.${kind}`, { color });
  const written = ({ url, headers }) => headers.color ?? headers.cookie ?? url.replace(/^\/\w+[/?]/, "");
  expect(yard.service.requests.map(written)).toEqual(expected);
});

test("any text arrives as one segment, one query value and one form field, or is refused", async () => {
  const parameters = [
    { name: "name", in: "path", schema: text },
    { name: "q", in: "query", schema: text, allowReserved: true },
  ];
  const requestBody = content(object({ note: text }), "application/x-www-form-urlencoded");
  const yard = await serve(
    described({ "/boats/{name}/log": { put: { operationId: "log", parameters, requestBody } } }),
  );
  const unit = fc.constantFrom(..."a./\\?#&=+% ;\né⛵", "%2e", "{name}");
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 5 }), async (value) => {
      const before = yard.service.requests.length;
      const { error } = await yard.call("yard.log", { name: value, q: value, note: value });
      if (error) {
        expect(value).toMatch(/^[\s/\\]*$|\.|%2e/);
        return void expect([error.code, yard.service.requests.length]).toEqual(["invalid_arguments", before]);
      }
      const url = new URL(yard.last().url, "http://host");
      expect(url.pathname.split("/").map(decodeURIComponent)).toEqual(["", "boats", value, "log"]);
      expect([...url.searchParams, ...new URLSearchParams(yard.last().body)]).toEqual([
        ["q", value],
        ["note", value],
      ]);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("an argument cannot add a header, or set one that steers the request", async () => {
  const parameters = ["X-Note", "Host", "Authorization", "X-HTTP-Method-Override", "X-Tenant"].map((name) => ({
    name,
    in: "header",
    required: true,
    schema: text,
  }));
  const yard = await serve(described({ "/a": { get: { parameters } } }), { sdk: { headers: { "x-tenant": "acme" } } });
  expect(Object.keys((await yard.inputOf("yard.getA")).properties)).toEqual(["X-Note"]);
  const { error } = await yard.call("yard.getA", { "X-Note": "a\r\nHost: b" }, { dryRun: true });
  expect(error.message).toBe("X-Note: a header can hold only one line of Latin-1 text");
  await yard.call("yard.getA", { "X-Note": "hi" });
  expect(yard.last().headers).toMatchObject({ "x-note": "hi", "x-tenant": "acme" });
});

const posting = (requestBody, more, parameters) =>
  described({ "/boats": { post: { operationId: "add", requestBody, parameters } } }, more);

test("a body's properties are lifted, unless one collides or it is no object", async () => {
  const boat = content(object({ name: text, id: number }));
  const lifted = await serve(posting(boat));
  await lifted.call("yard.add", { name: "Ada", id: "9007199254740993" });
  expect(lifted.last().body).toBe('{"name":"Ada","id":9007199254740993}');

  const colliding = await serve(posting(boat, {}, [{ name: "name", in: "query", schema: text }]));
  await colliding.call("yard.add", { name: "old", body: { name: "new" } });
  expect(colliding.last()).toMatchObject({ url: "/boats?name=old", body: '{"name":"new"}' });

  const many = await serve(posting(content(list(text), "application/vnd.yard+json")));
  await many.call("yard.add", { body: ["a"] });
  expect(many.last()).toMatchObject({ body: '["a"]', headers: { "content-type": "application/vnd.yard+json" } });
});

test("a form has brackets for what is nested", async () => {
  const schema = object({ tags: list(text), items: list(object({ price: text })), metadata: { type: "object" } });
  const yard = await serve(posting(content(schema, "application/x-www-form-urlencoded")));
  await yard.call("yard.add", { tags: ["a", "b"], items: [{ price: "p" }], metadata: { plan: "pro", a: { b: 1 } } });
  expect(decodeURIComponent(yard.last().body)).toBe(
    "tags=a&tags=b&items[0][price]=p&metadata[plan]=pro&metadata[a][b]=1",
  );
});

test("multipart, binary and text bodies arrive byte for byte", async () => {
  const file = { type: "string", format: "binary" };
  const schema = object({ photos: list(file), about: object({ a: number }), note: text });
  const bytes = Buffer.from([0, 255, 13, 10]);
  let received;
  const handle = (request, response) => ((received = request), response.end());
  const paths = {
    "/form": {
      post: {
        requestBody: content(schema, "multipart/form-data", { encoding: { photos: { contentType: "image/png" } } }),
      },
    },
    "/raw": { put: { requestBody: content(file, "image/*") } },
    "/text": { put: { requestBody: content(text, "text/csv") } },
  };
  const yard = await serve(described(paths), { handle });
  const base64 = bytes.toString("base64");
  await yard.call("yard.postForm", { photos: [{ base64, name: 'a".png' }], about: { a: 1 }, note: "x\ny" });
  const form = await new Response(received.bytes, { headers: received.headers }).formData();
  expect([form.get("about"), form.get("note")]).toEqual(['{"a":1}', "x\ny"]);
  expect(form.get("photos")).toMatchObject({ name: 'a".png', type: "image/png" });
  expect(Buffer.from(await form.get("photos").arrayBuffer())).toEqual(bytes);
  await yard.call("yard.putRaw", { body: { base64 } });
  expect([received.bytes, received.headers["content-type"]]).toEqual([bytes, "application/octet-stream"]);
  await yard.call("yard.putText", { body: "a,é" });
  expect([received.body, received.headers["content-type"]]).toEqual(["a,é", "text/csv"]);
});

test("allOf, oneOf, anyOf, nullable, readOnly and circular schemas are checked before anything is sent", async () => {
  const kind = (name, properties) => ({ allOf: [ref("Boat"), object({ kind: { enum: [name] }, ...properties })] });
  const base = { id: { ...text, readOnly: true }, kind: text, motto: { ...text, nullable: true }, tender: ref("Boat") };
  const contact = { anyOf: [object({ mail: text }), object({ phone: text })] };
  const schemas = {
    Boat: object({ ...base, contact }, { required: ["id", "kind"], oneOf: [ref("Sail"), ref("Motor")] }),
    Sail: kind("sail", { masts: number }),
    Motor: kind("motor", { power: number }),
  };
  const yard = await serve(posting({ required: true, ...content(ref("Boat")) }, { components: { schemas } }));
  const boat = {
    kind: "sail",
    motto: null,
    masts: 2,
    contact: { mail: "m", phone: "p" },
    tender: { kind: "motor", power: 5 },
  };
  expect(await yard.call("yard.add", boat)).toEqual({ data: { ok: true } });
  expect(JSON.parse(yard.last().body)).toEqual(boat);
  const refusal = async (args) => (await yard.call("yard.add", args)).error.message;
  expect(await refusal({ kind: "sail", id: "1" })).toMatch(/id: refused: it is read-only/);
  expect(await refusal({ kind: "sail", tender: { kind: "motor", powr: 1 } })).toMatch(/did you mean "power"/);
  expect(await refusal({ masts: 1 })).toMatch(/kind: required/);
  expect(yard.service.requests).toHaveLength(1);
});

test("Swagger 2.0 has its own way to give a server, a list, a body and a form", async () => {
  const service = await backend();
  const tags = (name, collectionFormat) => ({ name, in: "query", type: "array", items: text, collectionFormat });
  const paths = {
    "/boats": {
      get: { parameters: [tags("a"), tags("b", "multi"), tags("c", "tsv")] },
      post: { parameters: [{ name: "boat", in: "body", schema: { $ref: "#/definitions/Boat" } }] },
      put: { parameters: [{ name: "photo", in: "formData", type: "file", required: true }] },
    },
  };
  const where = { host: `127.0.0.1:${service.port}`, basePath: "/v2", schemes: ["http"] };
  const document = { swagger: 2, ...where, paths, definitions: { Boat: object({ name: text }) } };
  const yard = await serve(document, { sdk: { baseUrl: undefined } });
  await yard.call("yard.getBoats", { a: ["1", "2"], b: ["1", "2"], c: ["1", "2"] });
  await yard.call("yard.postBoats", { name: "Ada" });
  await yard.call("yard.putBoats", { photo: "pixels" });
  expect(service.requests).toMatchObject([
    { url: "/v2/boats?a=1,2&b=1&b=2&c=1%092" },
    { body: '{"name":"Ada"}' },
    { body: expect.stringMatching(/name="photo"; filename="file"[^]*pixels/) },
  ]);
});

test("server variables come from options, and an operation's own server gets no credential", async () => {
  const [main, uploads] = [await backend(), await backend()];
  const servers = [{ url: `${main.url}/{region}`, variables: { region: { default: "us", enum: ["us", "eu"] } } }];
  const paths = {
    "/a": { get: {} },
    "/b": { servers: [{ url: `${uploads.url}/up` }], get: {} },
    "/c": { get: { servers: [{ url: "/v2" }] } },
  };
  const given = (region) => ({ sdk: { baseUrl: undefined, options: { region } }, env: { YARD_TOKEN: "yard-token-1" } });
  const yard = await serve(described(paths, { servers }), given("eu"));
  for (const id of ["getA", "getB", "getC"]) await yard.call(`yard.${id}`);
  const seen = ({ requests }) => requests.map(({ url, headers }) => `${url} ${headers.authorization}`);
  expect(seen(main)).toEqual(["/eu/a Bearer yard-token-1", "/v2/c Bearer yard-token-1"]);
  expect(seen(uploads)).toEqual(["/up/b undefined"]);
  const wrong = await serve(described(paths, { servers }), given("mars"));
  expect(await wrong.warnings()).toMatch(/options.region is a server variable, which must be one of: us, eu/);
});

test("a fixed argument is supplied inside a body that was not lifted", async () => {
  const put = { operationId: "save", requestBody: content(object({ name: text, tenant: text })) };
  const sdk = { fixedArguments: { "*": { tenant: "acme" } } };
  const yard = await serve(described({ "/boats/{name}": { put } }), { sdk });
  await yard.call("yard.save", { name: "Ada", body: { name: "Wren" } });
  expect(JSON.parse(yard.last().body)).toEqual({ name: "Wren", tenant: "acme" });
});
