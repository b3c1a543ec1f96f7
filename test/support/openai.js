import { LLMock } from "@copilotkit/aimock";
import { startRelay } from "./http-server.js";

/** OpenAI, which checks its key and answers the message "hello" with `reply`. `mock` takes more fixtures. */
export async function startOpenAi({ reply = "Hello there" } = {}) {
  const key = "sk-local-openai-key";
  const mock = new LLMock({ port: 0, host: "127.0.0.1", auth: { apiKeys: [key] } });
  mock.onMessage("hello", { content: reply });
  await mock.start();
  const relay = await startRelay(new URL(mock.url).port);
  return {
    ...relay,
    key,
    mock,
    sdk: { module: "openai", options: { baseURL: `${relay.url}/v1` } },
    env: { OPENAI_API_KEY: key },
    close: () => Promise.all([relay.close(), mock.stop()]),
  };
}
