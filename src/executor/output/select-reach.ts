// How much of a list a JMESPath expression needs, so that its answer over part of one is never taken for the whole.
import { property } from "../../values/members.js";

type Needs = "each" | number;

/** `each` if the answer over the start of a list is the start of the answer. Otherwise the items that decide it. */
export function itemsNeeded(tree: unknown): Needs {
  return JSON.stringify(tree).includes('{"type":"Root"}') ? Infinity : needsOf(tree);
}

function needsOf(node: unknown): Needs {
  const part = (name: string): unknown => property(node, name);
  switch (part("type")) {
    case "Identity":
    case "Current":
      return "each";
    case "Flatten":
      return needsOf(part("child"));
    case "Projection":
    case "FilterProjection":
      return needsOf(part("left"));
    case "Function":
      return part("name") === "map" ? needsOf(property(part("children"), 1)) : Infinity;
    case "Pipe":
    case "Subexpression":
    case "IndexExpression":
      return chained(part("left"), part("right"));
    case "Index":
      return Number(part("value")) >= 0 ? Number(part("value")) + 1 : Infinity;
    case "Slice": {
      const [start, stop, step] = [part("start") ?? 0, part("stop") ?? Infinity, part("step") ?? 1].map(Number);
      return [start, stop, step].every((bound = 0) => bound >= 0) ? (stop ?? Infinity) : Infinity;
    }
    default:
      return Infinity;
  }
}

function chained(left: unknown, right: unknown): Needs {
  const [first, second] = [needsOf(left), needsOf(right)];
  if (first !== "each") return first;
  // After a filter, the fifth match may be any item.
  return second === "each" || /^(?:Identity|Current)$/.test(String(property(left, "type"))) ? second : Infinity;
}
