// What the sandbox uses of WebAssembly. TypeScript declares it only beside the DOM, which Node lacks.
declare namespace WebAssembly {
  interface Memory {
    readonly buffer: ArrayBuffer;
  }
  function compile(bytes: Uint8Array): Promise<Module>;
}
