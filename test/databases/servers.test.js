import { expect, test } from "vitest";
import { startRedis } from "./servers.js";

test("a server keeps its port and its data over a restart", async () => {
  const redis = await startRedis();
  await redis.ask("set kept yes");
  await redis.restart(() => expect(redis.ask("ping")).rejects.toThrow(/refused/));
  expect(await redis.ask("get kept")).toBe("yes");
  await redis.stop();
});
