/** The package's version. Filled in by the bundler. */
declare const SDK2MCP_VERSION: string;

/** A hash of the sources that shape a catalog, so that changing them empties the cache. Filled in by the bundler. */
declare const REFLECTOR_VERSION: string;

/** The same, for the catalogs of API descriptions. Filled in by the bundler. */
declare const DESCRIPTIONS_VERSION: string;

/** A hash of the bundled command, which its compiled code must match. Filled in by the bundler. */
declare const PROGRAM_HASH: string;

/** How the launcher reads the bundled command. */
declare const PROGRAM_ENCODING: "latin1" | "utf8";
