/** `kubernetes.CoreV1Api.listAPIResources` gives `kubernetes.core_v1_api.list_api_resources`. Dots stay. */
export function snakeCase(id: string): string {
  return id
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])(?![A-Z]s(?![a-z]))([A-Z][a-z])/g, "$1_$2")
    .toLowerCase();
}
