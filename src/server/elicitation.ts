import {
  acceptedContent,
  CLIENT_CAPABILITIES_META_KEY,
  inputRequired,
  type InputRequiredResult,
  type Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { CallError } from "../contract/call-error.js";
import type { CallOptions } from "../contract/call-options.js";
import { isRecord } from "../values/shapes.js";

export interface Elicitation {
  /** Absent when the client cannot ask its user. */
  confirm: CallOptions["confirm"];
  /** Set once a call has stopped to ask. The client then sends the call again, with the answer. */
  question?: InputRequiredResult;
}

const FORM = {
  type: "object" as const,
  properties: { confirm: { type: "boolean" as const, title: "Allow this call", default: false } },
  required: ["confirm"],
};

export function elicitation(server: Server, request: ServerContext["mcpReq"]): Elicitation {
  // A current client states its capabilities in each request; an older one did so in its handshake.
  const envelope: Record<string, unknown> = request.envelope ?? {};
  const capabilities = envelope[CLIENT_CAPABILITIES_META_KEY] ?? server.getClientCapabilities();
  const modes = isRecord(capabilities) ? capabilities.elicitation : undefined;
  if (!isRecord(modes) || (modes.url && !modes.form)) return { confirm: undefined };

  const state: Elicitation = {
    // The key is made from the operation and its arguments, so an answer is good for that call alone.
    confirm({ key, message }) {
      if (request.inputResponses?.[key] !== undefined)
        return acceptedContent(request.inputResponses, key)?.confirm === true;
      state.question = inputRequired({
        inputRequests: { [key]: inputRequired.elicit({ message, requestedSchema: FORM }) },
      });
      throw new CallError({
        code: "denied",
        origin: "policy",
        reason: "awaiting_confirmation",
        message: "The user is being asked to confirm.",
      });
    },
  };
  return state;
}
