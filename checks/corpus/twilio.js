// Twilio's resources are functions that also have methods, and most are reachable by several paths.
import { SAMPLE_ID, memberNames, sameFunction } from "./runtime-methods.js";

/** `page`, `getPage`, `each` and `…WithHttpInfo` send the same request as a method beside them. */
const TWIN_OR_ACCESSOR = /^(page|getPage|each|get|toJSON)$|WithHttpInfo$/;

/** The methods of every list and context under every version of every product. */
export function twilioMethods(client) {
  const found = [];
  const visit = (owner, path) => {
    for (const name of memberNames(owner)) {
      const value = owner[name];
      if (value?._version && typeof value._version === "object") visit(value, `${path}.${name}`);
      else if (typeof value === "function" && owner._uri && !TWIN_OR_ACCESSOR.test(name))
        found.push({ path: `${path}.${name}`, owner, name });
    }
    if (typeof owner.get === "function" && owner._solution)
      visit(owner.get(...Array(owner.get.length).fill(SAMPLE_ID)), `${path}()`);
  };
  for (const product of memberNames(client).filter((name) => client[name]?.twilio === client)) {
    const versions = memberNames(client[product]).filter((name) => isVersion(client[product], name));
    for (const version of versions) visit(client[product][version], `${product}.${version}`);
  }
  return found;
}

/** Versions are the getters of a product's base class. The subclass only adds deprecated shortcuts. */
function isVersion(product, name) {
  let base = Object.getPrototypeOf(product);
  while (Object.getPrototypeOf(base).constructor.name !== "Domain") base = Object.getPrototypeOf(base);
  return Object.getOwnPropertyDescriptor(base, name)?.get !== undefined;
}

/** A list's methods are made anew on each path, so the URL that they address identifies them. */
export function twilioEndpoint(method) {
  const { _version: version, _uri: uri } = method.owner;
  if (!uri) return sameFunction(method);
  return `${version._domain.baseUrl}/${version._version}${uri.replaceAll(/\/1(?=[/.]|$)/g, `/${SAMPLE_ID}`)} ${method.name}`;
}
