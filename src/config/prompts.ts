export interface Prompt {
  name: string;
  description?: string;
  /** `{{name}}` stands for a variable. */
  template: string;
  /** Each is required unless it has a default. */
  variables?: Record<string, { description?: string; default?: string }>;
}

export const PLACEHOLDER = /\{\{\s*([\w-]+)\s*\}\}/g;

export function variablesIn(template: string): string[] {
  return [...new Set([...template.matchAll(PLACEHOLDER)].map(([, name = ""]) => name))];
}
