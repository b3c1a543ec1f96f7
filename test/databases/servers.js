// PostgreSQL, MariaDB or MySQL, and Redis, each in a temporary folder and on a free loopback port.
// Each `start…` gives { url, port, password, ask(text), restart(), stop() }. `ask` runs the server's own command-line
// client and gives what it prints, so a test can see the server without the driver that is under test.
import "../support/sandbox.js";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";

const HOST = "127.0.0.1";
const PASSWORD = "local-database-password";
const POSTGRES_VERSIONS = "/usr/lib/postgresql";
const STARTS_WITHIN_MS = 90_000;
const MARIADB = {
  install: ["mariadb-install-db", "--skip-test-db"],
  server: "mariadbd",
  client: "mariadb",
  settings: ["--innodb-log-file-size=8M"],
};
const MYSQL = {
  install: ["mysqld", "--initialize-insecure"],
  server: "mysqld",
  client: "mysql",
  // The X plugin would listen on a fixed port of every interface.
  settings: ["--innodb-redo-log-capacity=8M", "--loose-mysqlx=OFF", "--skip-log-bin"],
};
const run = promisify(execFile);

/** The user `tester`, a superuser, and the database `postgres`. */
export async function startPostgres() {
  const place = await newPlace("postgres");
  const [data, passwordFile] = [join(place.folder, "data"), join(place.folder, "password")];
  const url = `postgres://tester:${PASSWORD}@${HOST}:${place.port}/postgres`;
  writeFileSync(passwordFile, PASSWORD, { mode: 0o644 });
  const setup = ["-D", data, "-U", "tester", `--pwfile=${passwordFile}`, "-A", "scram-sha-256", "-E", "UTF8"];
  await run(program("initdb"), [...setup, "--no-locale", "--no-sync"], place.owner);
  return serve(place, {
    url,
    server: ["postgres", "-D", data, "-h", HOST, "-p", place.port, "-k", "", "-F", "-c", "timezone=UTC"],
    // SIGTERM would wait for every client to leave.
    signal: "SIGINT",
    client: (text) => ["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", text, url],
    probe: "select 1",
  });
}

/** Debian builds only MariaDB and conda-forge only MySQL, so the tests take the one that is installed. */
export const IS_MARIADB = find("mariadbd") !== undefined;

/** The user `tester`, with every privilege, and the database `app`. */
export async function startMysql() {
  const place = await newPlace("mysql");
  const [data, initFile] = [join(place.folder, "data"), join(place.folder, "init.sql")];
  const { install, server, client, settings } = IS_MARIADB ? MARIADB : MYSQL;
  const small = ["--innodb-buffer-pool-size=64M", "--innodb-flush-log-at-trx-commit=2", ...settings];
  const common = ["--no-defaults", `--datadir=${data}`, `--tmpdir=${place.folder}`, "--skip-name-resolve", ...small];
  const statements = [
    "create database if not exists app character set utf8mb4;",
    `create user if not exists tester@'%' identified by '${PASSWORD}';`,
    "grant all on *.* to tester@'%' with grant option;",
  ];
  writeFileSync(initFile, statements.join("\n"), { mode: 0o644 });
  await run(program(install[0]), [...common, ...install.slice(1)], place.owner);
  const address = [`--bind-address=${HOST}`, `--port=${place.port}`, `--socket=${join(place.folder, "socket")}`];
  const login = ["--no-defaults", `-h${HOST}`, `-P${place.port}`, "-utester", `-p${PASSWORD}`];
  return serve(place, {
    url: `mysql://tester:${PASSWORD}@${HOST}:${place.port}/app`,
    server: [server, ...common, ...address, `--init-file=${initFile}`, "--default-time-zone=+00:00"],
    client: (text) => [client, ...login, "--default-character-set=utf8mb4", "-BN", "-e", text, "app"],
    probe: "select 1",
  });
}

/** Keeps its keys over a restart. `ask` splits its text at spaces. */
export async function startRedis() {
  const place = await newPlace("redis");
  const address = ["--bind", HOST, "--port", place.port];
  return serve(place, {
    url: `redis://:${PASSWORD}@${HOST}:${place.port}`,
    server: ["redis-server", ...address, "--requirepass", PASSWORD, "--dir", place.folder, "--save", "3600 1"],
    client: (text) => ["redis-cli", "-e", "-h", HOST, "-p", place.port, "-a", PASSWORD, ...text.split(" ")],
    probe: "dbsize",
  });
}

async function serve({ folder, port, owner }, { url, server, signal = "SIGTERM", client, probe }) {
  let child;
  const running = () => child.exitCode === null && child.signalCode === null;
  const onExit = () => child.kill(signal);

  async function ask(text) {
    const [name, ...words] = client(text);
    return (await run(program(name), words.map(String))).stdout.trim();
  }

  async function start() {
    let log = "";
    child = spawn(program(server[0]), server.slice(1).map(String), { ...owner, stdio: ["ignore", "pipe", "pipe"] });
    for (const output of [child.stdout, child.stderr]) output.on("data", (text) => (log = (log + text).slice(-2000)));
    for (const until = Date.now() + STARTS_WITHIN_MS; running() && Date.now() < until; await pause(50)) {
      if (await ask(probe).catch(() => false)) return;
    }
    await stop();
    throw new Error(`${server[0]} did not start:\n${log}`);
  }

  async function halt() {
    if (!running()) return;
    child.kill(signal);
    await once(child, "exit");
  }

  async function stop() {
    await halt();
    process.off("exit", onExit);
    rmSync(folder, { recursive: true, force: true });
  }

  /** Comes back on the same port with the same data. `whileDown` runs in between. */
  async function restart(whileDown) {
    await halt();
    try {
      await whileDown?.();
    } finally {
      await start();
    }
  }

  process.once("exit", onExit);
  await start();
  return { url, port, password: PASSWORD, ask, restart, stop };
}

/** PostgreSQL refuses to run as root, so root runs each server as `nobody`. */
async function newPlace(name) {
  const folder = mkdtempSync(join(tmpdir(), `sdk2mcp-${name}-`));
  const owner = { cwd: folder };
  if (process.getuid() === 0) {
    [owner.uid, owner.gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
    chownSync(folder, owner.uid, owner.gid);
  }
  const listener = createServer();
  await once(listener.listen(0, HOST), "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return { folder, port, owner };
}

/** Debian keeps PostgreSQL's programs and `mariadbd` off an ordinary user's PATH. */
function find(name) {
  const versions = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS).sort((a, b) => b - a) : [];
  const postgres = versions.map((version) => join(POSTGRES_VERSIONS, version, "bin"));
  const folders = [...postgres, ...process.env.PATH.split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

function program(name) {
  const found = find(name);
  if (found) return found;
  throw new Error(`${name} was not found. On Debian: apt-get install postgresql mariadb-server redis-server`);
}
