/** Node compiles its `fetch`, streams and HTTP parser at their first use. This is such a use, and sends nothing. */
export function loadFetch(): void {
  void fetch("data:application/json,{}")
    .then((response) => response.json())
    .catch(() => undefined);
}
