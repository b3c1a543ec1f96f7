import { setImmediate as nextTurn } from "node:timers/promises";
import { flatInput } from "../../../catalog/flat-input.js";
import type { Operation } from "../../../catalog/operation.js";
import { outline } from "../../../catalog/outline.js";
import type { ResultShape } from "../../../catalog/result-shape.js";
import type { SdkSettings } from "../../../config/settings.js";
import { detect } from "../../../pagination/detect.js";
import { inputsOf } from "../../../pagination/inputs.js";
import { isSensitive } from "../../../safety/sensitive.js";
import { summaryOf } from "../../../text/prose.js";
import { API, type Described, sending } from "../../descriptions/kind.js";
import type { OpenOptions } from "../../source.js";
import type { Description } from "../document/description.js";
import { Broken, isSet, nodeOf, textOf } from "../document/nodes.js";
import type { RequestTemplate } from "../template.js";
import { Answers } from "./answers.js";
import { bodyOf } from "./body.js";
import { effectOf } from "./effect.js";
import { type Endpoint, endpointsOf } from "./endpoints.js";
import { type Naming, nameAll } from "./ids.js";
import { inputsFor } from "./inputs.js";
import { prose } from "./notes.js";
import { type InputContext, argumentsOf, declaredParameters, fixedHeaders } from "./parameters.js";
import { Schemas } from "./schemas.js";
import { Security } from "./security.js";
import { Servers } from "./servers.js";

const LONGEST_DOCS = 1200;
/** Between turns, the server can answer its client and call its other SDKs. */
const PER_TURN = 5;
/** Enough, under most policies, to show that there are too many to list as tools. */
const FORESEEN_READS = 50;

interface Context extends InputContext {
  answers: Answers;
  servers: Servers;
  security: Security;
  outlines: Map<ResultShape, string>;
}

export async function buildOperations(
  description: Description,
  sdk: SdkSettings,
  { foresee, signal }: OpenOptions,
): Promise<Described> {
  const { endpoints, skipped } = endpointsOf(description);
  const schemas = new Schemas(description);
  const servers = new Servers(description, endpoints, sdk.options);
  const security = new Security(description, endpoints);
  const context: Context = {
    description,
    schemas,
    servers,
    security,
    schemes: security.schemes,
    headers: Object.keys(sdk.headers ?? {}).map((name) => name.toLowerCase()),
    answers: new Answers(description),
    outlines: new Map(),
    typed: new Map(),
  };
  const names = nameAll(endpoints);
  const operations: Operation[] = [];
  let reads = 0;
  for (const [count, endpoint] of endpoints.entries()) {
    if (count % PER_TURN === 0) await nextTurn(undefined, { signal });
    const naming = names.get(endpoint);
    try {
      if (!naming) throw new Broken("another operation has the same verb and path");
      const operation = buildOperation(endpoint, naming, context);
      operations.push(operation);
      if (operation.effect === "read" && ++reads === FORESEEN_READS) foresee?.(operations);
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      skipped.push({ path: naming?.path ?? `${endpoint.verb} ${endpoint.route}`, reason: error.message });
    }
  }
  const { title, version } = nodeOf(description.root.info);
  const service = {
    format: description.format,
    title: textOf(title),
    version: textOf(version),
    baseUrl: servers.base?.href,
    security: security.usual,
  };
  return { operations, sharedTypes: schemas.finish(), skipped, service, notices: servers.notices() };
}

function buildOperation(endpoint: Endpoint, naming: Naming, context: Context): Operation {
  const { description, schemas } = context;
  const { verb, operation, item } = endpoint;
  if (verb === "TRACE") throw new Broken("TRACE would echo the credential");
  // A fragment only tells apart operations that share a path.
  const path = endpoint.route.replace(/#.*/s, "").replace(/^\/?/, "/");
  const declared = declaredParameters(description, endpoint);
  const parameters = argumentsOf(path, declared, context);
  const { inputs, body } = inputsFor(parameters, bodyOf(endpoint, declared, context), schemas.lookUp);
  const { shape, accept, hasLinkHeader } = context.answers.of(endpoint);
  const request: RequestTemplate = {
    verb,
    path,
    parameters: parameters.map(({ template }) => template),
    body,
    headers: { ...fixedHeaders(declared, description), accept: accept ?? "*/*" },
    server: context.servers.of(endpoint),
    security: context.security.of(endpoint),
  };
  const steps = sending(inputs, request, body?.key === undefined ? undefined : [body.key]);

  const title = prose(operation.summary ?? (operation.description ? undefined : item.summary), LONGEST_DOCS);
  const docs = prose(operation.description, LONGEST_DOCS);
  const segments = naming.path.split(".");
  const name = segments.at(-1) ?? "";
  const [route = path] = path.split("?");
  const input = inputs.length === 1 && inputs[0] ? inputs[0] : flatInput({ steps }, schemas.lookUp);
  const verdict = effectOf({
    verb,
    route,
    name,
    operationId: textOf(operation.operationId),
    docs: [title || docs].filter(Boolean),
    input,
    shared: schemas.lookUp,
  });
  const isRead = verdict.effect === "read";
  const listed = isRead
    ? detect({
        method: name,
        resource: segments.at(-2),
        sync: false,
        result: shape,
        inputs: inputsOf(steps, schemas.lookUp),
        refused: [],
        hasLinkHeader: () => hasLinkHeader,
      })
    : undefined;
  const posts = isRead && verb === "POST";
  return {
    ...naming,
    ...verdict,
    inferred: posts || undefined,
    posts: posts ? [route] : undefined,
    sensitive: isSensitive(segments, shape) || undefined,
    deprecated: isSet(operation.deprecated) || undefined,
    summary: summaryOf(title || docs) || `${verb} ${route}`,
    description: docs.startsWith(title) ? docs : `${title.replace(/(?<![.!?])$/, ".")} ${docs}`.trim(),
    client: API,
    steps,
    returns: listed ? `${listed.item ? outlineOf(listed.item, context) : "any"}[]` : outlineOf(shape, context),
    paginated: listed && true,
    paging: listed?.paging,
    http: { verb, route },
    takesBigints: true,
  };
}

function outlineOf(shape: ResultShape, { outlines }: Context): string {
  const text = outlines.get(shape) ?? outline(shape);
  outlines.set(shape, text);
  return text;
}
