// An agent's `selection`: parsed, held inside its field, and printed again. Its text never reaches a document as written.
import {
  type FieldNode,
  GraphQLError,
  type GraphQLNamedType,
  type GraphQLSchema,
  Kind,
  type SelectionNode,
  TypeInfo,
  parse,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { CallError } from "../../contract/call-error.js";
import { messageOf } from "../../values/shapes.js";
import { OURS } from "./default-selection.js";
import { isRoot } from "./fields.js";

/** Checking that fields can merge takes time by the square of their number. */
const [MOST_CHARS, MOST_TOKENS, DEEPEST] = [20_000, 2000, 20];

export function refusal(argument: string, reason: string): CallError {
  const hint = `Nothing was sent. Write fields, as in "id owner { name }". describe_operation with the path "${argument}" lists them.`;
  return new CallError({ code: "invalid_arguments", origin: "arguments", message: `${argument}: ${reason}`, hint });
}

/** The outer braces may be there or not. */
export function parseSelection(text: string, argument: string): readonly SelectionNode[] {
  if (text.length > MOST_CHARS) throw refusal(argument, `it is longer than ${MOST_CHARS} characters.`);
  try {
    const [operation, second] = parse(/^\s*\{/.test(text) ? text : `{${text}\n}`, {
      noLocation: true,
      maxTokens: MOST_TOKENS,
    }).definitions;
    if (second || operation?.kind !== Kind.OPERATION_DEFINITION)
      throw new Error("it closes a brace that it did not open.");
    return operation.selectionSet.selections;
  } catch (error) {
    throw refusal(
      argument,
      error instanceof GraphQLError ? error.message.replace("Document contains", "It has") : messageOf(error),
    );
  }
}

/** The fields that selections name at their own level, through any inline fragments. */
export function fieldsIn(selections: readonly SelectionNode[]): FieldNode[] {
  return selections.flatMap((one) =>
    one.kind === Kind.FIELD ? [one] : one.kind === Kind.INLINE_FRAGMENT ? fieldsIn(one.selectionSet.selections) : [],
  );
}

/** Refuses what validation would let through. `hides` says which names redaction goes by. */
export function confine(
  schema: GraphQLSchema,
  type: GraphQLNamedType,
  selections: readonly SelectionNode[],
  argument: string,
  hides: (name: string) => boolean,
): void {
  const info = new TypeInfo(schema, type);
  const open: string[] = [];
  const refuse = (reason: string): never => {
    throw refusal(argument, reason);
  };
  const stayInside = (name: string): void => {
    const reached = info.getType();
    if (reached && isRoot(schema, reached)) refuse(`${name} leads back to a root type. Call that operation by itself.`);
  };
  const visitor = visitWithTypeInfo(info, {
    Variable: ({ name }) => refuse(`it uses the variable $${name.value}. Write the value itself.`),
    FragmentSpread: ({ name }) => refuse(`it uses the fragment ${name.value}. Write "... on Type { fields }".`),
    Directive: ({ name }) => refuse(`it uses the directive @${name.value}. Leave that out.`),
    InlineFragment: ({ typeCondition }) => stayInside(`... on ${typeCondition?.name.value}`),
    Field: {
      enter({ name, alias }) {
        stayInside(name.value);
        if (open.push(name.value) > DEEPEST) refuse(`it is nested more than ${DEEPEST} deep.`);
        if (!alias || alias.value === name.value) return;
        if (alias.value.startsWith(OURS) || alias.value.startsWith("__"))
          refuse(`the alias ${alias.value} is reserved.`);
        if (open.some(hides)) refuse(`${name.value} cannot take an alias, because secrets are found by their names.`);
      },
      leave: () => void open.pop(),
    },
  });
  visit({ kind: Kind.SELECTION_SET, selections }, visitor);
}
