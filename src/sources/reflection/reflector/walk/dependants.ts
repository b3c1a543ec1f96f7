import type { ts } from "ts-morph";
import { branches, kindOf } from "../types/inspect.js";
import type { Candidate } from "./candidates.js";
import type { Members } from "./members.js";
import { NOT_A_CLIENT, survey } from "./rank-clients.js";

/** How many times larger than the chosen clients the classes that take them must be, together. */
const OUTWEIGHS = 2;

/** In `new Users(client)`, the client only carries requests. The API is in the classes that take it. */
export function dependantsOf(
  chosen: Candidate[],
  candidates: Candidate[],
  members: Members,
  checker: ts.TypeChecker,
): Candidate[] {
  const kinds = new Set(chosen.map(({ instance }) => kindOf(instance)));
  const takesChosen = ({ parameters: [first] }: ts.Signature): boolean =>
    !!first && branches(checker.getTypeOfSymbol(first), checker).some((type) => kinds.has(kindOf(type)));
  const takers = candidates.filter(
    ({ kind, name, signatures, instance }) =>
      kind === "class" && !NOT_A_CLIENT.test(name) && signatures.some(takesChosen) && members.isService(instance),
  );
  if (takers.length === 0) return [];
  const surveys = chosen.map(({ instance }) => survey(instance, members));
  const seen = new Set([...kinds, ...surveys.flatMap(({ reaches }) => [...reaches])]);
  const apart = takers.filter(({ instance }) => !seen.has(kindOf(instance)) && seen.add(kindOf(instance)));
  const later = ({ instance }: Candidate): number =>
    members.api(instance).filter(({ signatures }) => signatures.some((one) => members.answersLater(one))).length;
  const total = (group: Candidate[]): number => group.reduce((sum, one) => sum + later(one), 0);
  const isBare = surveys.every(({ reaches }) => [...reaches].every((kind) => kinds.has(kind)));
  const weight = isBare ? total(chosen) : surveys.reduce((sum, { size }) => sum + size, 0);
  return total(apart) >= weight * OUTWEIGHS ? apart : [];
}
