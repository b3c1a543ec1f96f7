import { once } from "node:events";
import { createServer } from "node:net";

/** Enough of Redis to log in, GET and SET. `commands` lists what arrived. A SET of the key "lost" gets no reply. */
export async function startRedis({ password = "local-redis-password" } = {}) {
  const [commands, sockets, values] = [[], new Set(), new Map([["greeting", "hello"]])];
  const bulk = (text) => (text === undefined ? "$-1" : `$${Buffer.byteLength(text)}\r\n${text}`);
  const server = createServer((socket) => {
    let known = false;
    const reply = ([name, key, value], words) => {
      if (name === "hello") return "-ERR unknown command 'HELLO'";
      if (name === "auth") known = words.at(-1) === password;
      if (name === "auth") return known ? "+OK" : "-WRONGPASS invalid password";
      if (!known) return "-NOAUTH Authentication required.";
      if (name === "set") values.set(key, value);
      return { get: bulk(values.get(key)), info: bulk("loading:0") }[name] ?? "+OK";
    };
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
    socket.on("data", (bytes) => {
      for (const frame of bytes
        .toString()
        .split(/\*\d+\r\n/)
        .slice(1)) {
        const words = frame.split("\r\n").filter((_, at) => at % 2 === 1);
        words[0] = words[0].toLowerCase();
        commands.push(words);
        if (words[0] === "set" && words[1] === "lost") return socket.destroy();
        socket.write(`${reply(words, words)}\r\n`);
      }
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => new Promise((resolve) => (server.close(resolve), sockets.forEach((one) => one.destroy())));
  return { port: server.address().port, password, commands, sockets, close };
}
