// Functions that a walk of the real client finds, but that are not API methods. At runtime a private method looks like
// any other, so these are named. That the catalog lacks a method is no reason to list it.
const PRIVATE = "private to the SDK";
const LINK = "only returns a sub-client, whose methods count";
const CONNECTION = "opens, closes or configures the connection";
const LIVE = "takes or returns a function or a live object";

/** By package and reason: regular expressions for whole names, separated by white space. */
const NOT_API = {
  "@azure/arm-resources": { [PRIVATE]: ".+Paging(Page|All)" },
  "@azure/storage-blob": {
    [PRIVATE]: `.+Segments? (list|find).*Items(ByHierarchy)? listSegments get.+Names?FromUrl uploadSeekableInternal
      startCopyFromURL`,
    [LINK]: "get.+Client withSnapshot withVersion",
    [LIVE]: "createBatch submitBatch",
  },
  stripe: { [PRIVATE]: "basePath path requestDataProcessor addFetchRelatedObjectIfNeeded" },
  openai: { [LIVE]: "runTools" },
  "@google-cloud/storage": {
    [PRIVATE]: `.+_ crc32cGenerator createMethod getProjectIdAsync getBufferFromReadable request requestStream
      makeAuthenticatedRequest shouldRetryBasedOnPreconditionAndIdempotencyStrat`,
    [LINK]: "bucket file channel hmacKey notification",
    [CONNECTION]: "getRequestInterceptors setUserProject setEncryptionKey",
  },
  ioredis: { [CONNECTION]: "auth quit" },
  pg: { [PRIVATE]: "getStartupConf", [CONNECTION]: "connect end ref unref", [LIVE]: "cancel [gs]etTypeParser" },
  "snowflake-sdk": {
    [PRIVATE]: "getTokens isTokenValid getClientSessionKeepAlive.* getJsTreatIntegerAsBigInt determineConnectionDomain",
    [CONNECTION]: "connect connectAsync destroy heartbeat heartbeatAsync serialize",
  },
  lodash: {
    [LIVE]: `after ary attempt before bind bindKey cond conforms constant curry curryRight debounce defer delay flip flow
      flowRight isMatchWith iteratee matches matchesProperty memoize method methodOf negate noConflict nthArg once over
      overArgs overEvery overSome partial partialRight property propertyOf rearg reduce reduceRight rest runInContext
      spread tap template throttle thru unary update updateWith wrap`,
  },
};

export function isApi(module, name) {
  const patterns = Object.values(NOT_API[module] ?? {}).flatMap((names) => names.split(/\s+/));
  return !patterns.some((pattern) => new RegExp(`^(?:${pattern})$`).test(name));
}
