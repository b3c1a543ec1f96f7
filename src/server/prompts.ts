import {
  type GetPromptResult,
  type Prompt as ListedPrompt,
  ProtocolError,
  ProtocolErrorCode,
} from "@modelcontextprotocol/server";
import { PLACEHOLDER, type Prompt, variablesIn } from "../config/prompts.js";

export function listedPrompt({ name, description, template, variables = {} }: Prompt): ListedPrompt {
  const listed = variablesIn(template).map((variable) => ({
    name: variable,
    description: variables[variable]?.description,
    required: variables[variable]?.default === undefined,
  }));
  return { name, description, arguments: listed };
}

export function filledPrompt(prompts: Prompt[], name: string, values: Record<string, string> = {}): GetPromptResult {
  const refuse = (message: string): never => {
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, message);
  };
  const prompt =
    prompts.find((one) => one.name === name) ??
    refuse(`There is no prompt "${name}". The prompts are: ${prompts.map((one) => one.name).join(", ") || "none"}.`);
  const given = new Map(Object.entries(values));
  // Clients send an empty string for a field that was left blank.
  const text = prompt.template.replace(
    PLACEHOLDER,
    (_, variable: string) =>
      given.get(variable) ||
      (prompt.variables?.[variable]?.default ?? refuse(`The prompt "${name}" needs the argument "${variable}".`)),
  );
  return { description: prompt.description, messages: [{ role: "user", content: { type: "text", text } }] };
}
