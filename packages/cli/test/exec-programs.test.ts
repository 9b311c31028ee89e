import { statSync } from "node:fs";
import { linkScenario, Testbed } from "packetloom/node";
import { expect, test } from "vitest";
import { execIn, USER, until, useUnprivilegedExec } from "./unprivileged.js";

useUnprivilegedExec();

const LISTEN = `"$NODE" -e 'net.createServer((socket) => socket.end("served")).listen(7000)'`;
const CALL = ["sh", "-c", `"$NODE" -e 'net.connect(7000, "server").pipe(process.stdout)'`];

test("input, output, arguments, the status and the user are the command's own, with no other program on the path", async () => {
  const { start, cwd, survivors } = execIn();
  const script = 'read line; echo "$line $1 $PWD"; echo > made; exit 7';
  const { child, ended } = start(["--", "/bin/sh", "-c", script, "sh", "$HOME; --rate"], {
    inner: ["env", "PATH=/nowhere"],
  });
  child.stdin.end("typed\n");
  expect(await ended).toMatchObject({
    status: 7,
    stdout: `typed $HOME; --rate ${cwd}\n`,
    stderr: expect.stringContaining("nodes' names"),
  });
  expect([statSync(`${cwd}/made`).uid, survivors()]).toEqual([USER, []]);
});

test.each([
  [["no-such-program"], { status: 127 }],
  [["/etc/passwd"], { status: 126 }],
  [["sh", "-c", "kill -TERM $$"], { signal: "SIGTERM" }],
  [["sh", "-c", "kill -SEGV $$"], { status: 139 }],
])("%j ends it with %j", async (command, ending) =>
  expect(await execIn().exec("--", ...command)).toMatchObject(ending),
);

test.each([
  ["alone", ({ pid }) => pid],
  ["and its group, as by a terminal", ({ pid }) => -pid],
])("a signal to it %s reaches the command once, and the network goes on", async (_, target) => {
  const script = `let count = 0;
    process.on("SIGINT", () => count++ || setTimeout(() => net.connect(7000, "server").on("data", () => process.exit(10 + count)), 300));
    setTimeout(() => {}, 20000);
    console.log("ready");`;
  const { child, output, ended } = execIn().start(
    ["--server", LISTEN, "--", "sh", "-c", 'exec "$NODE" -e "$0"', script],
    { detached: true },
  );
  await until(() => output.stdout !== "");
  process.kill(target(child), "SIGINT");
  expect(await ended).toMatchObject({ status: 11, stderr: expect.stringContaining("tcp/7000") });
});

test("bash gives a shell with job control, in which Ctrl-C ends only the job", async () => {
  const terminal = `import os, pty, sys, time
pid, screen = pty.fork()
if pid == 0: os.execvp(sys.argv[1], sys.argv[1:])
def type_after(awaited, keys):
    seen = b""
    while awaited not in seen: seen += os.read(screen, 1000)
    print(seen.decode())
    os.write(screen, keys)
type_after(b"prompt:", b"ping -w 20 server\\n")
type_after(b"icmp_seq=1", b"\\x03")
type_after(b"prompt:", b"exit 5\\n")
type_after(b"Host at", b"")
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
  const { status, stdout } = await execIn().start(["--", "bash", "--norc"], {
    inner: ["env", "python3", "-c", terminal],
    env: { PS1: "prompt:" },
  }).ended;
  expect([status, stdout.includes("job control"), stdout.includes("packets transmitted")]).toEqual([
    5,
    false,
    true,
  ]);
});

test.each([
  ["it ends", ({ stdin }) => stdin.end()],
  ["it is killed", (child) => child.kill("SIGKILL")],
  ["its group is killed", ({ pid }) => process.kill(-pid, "SIGKILL")],
])("when %s, nothing is left, not even a daemon", async (_, end) => {
  const { start, survivors, list } = execIn();
  const daemon = "(trap '' TERM HUP; setsid sleep 100 >/dev/null 2>&1 &)";
  const args = [
    "--forward",
    "7001",
    "--server",
    `${daemon}; ${LISTEN}`,
    "--",
    "sh",
    "-c",
    `${daemon}; echo ready; cat`,
  ];
  const { child, output } = start(args, { detached: true });
  await until(() => output.stdout !== "");
  expect(survivors().length).toBeGreaterThan(7);
  end(child);
  await until(() => survivors().length === 0);
  expect([survivors(), list()]).toEqual([[], []]);
});

test("the command starts once a slow server listens, and the server's output stays off standard output", async () => {
  const { stdout, stderr } = await execIn().exec(
    "--server",
    `echo starting; sleep 1; ${LISTEN}`,
    "--",
    ...CALL,
  );
  expect([stdout, stderr.includes("starting"), stderr.includes("warning")]).toEqual(["served", true, false]);
});

test("what a command has written before it exits still arrives", async () => {
  const { exec, read } = execIn();
  const sink = `python3 -c 'import socket; open("got", "w").write(str(len(socket.create_server(("", 7000)).accept()[0].makefile("rb").read())))'`;
  await exec(
    "--rate",
    "1Mbps",
    "--delay",
    "20ms",
    "--server",
    sink,
    "--",
    "python3",
    "-c",
    'import socket; socket.create_connection(("server", 7000)).sendall(bytes(60000))',
  );
  expect(read("got")).toBe("60000");
});

test.each([
  [["--server", "exit 3"], 1, 'the server "exit 3" at "server" ended with status 3 before it listened'],
  [["--server", "sleep 20", "--wait", "200ms"], 0, "does not listen after 200 ms"],
  [["--server", LISTEN.replace("7000", '7000, "127.0.0.1"')], 0, "listens on its loopback address alone"],
  [["--delay", "25"], 2, "--delay: "],
  [["--rate", "1Mbps", "--down-rate", "10mb"], 2, '--down-rate: "10mb" is not a data rate'],
  [["--loss", "5"], 2, "--loss: "],
  [["--qdisc", "cake"], 2, "--qdisc: "],
  [["--up-trace", "bad.txt"], 2, "--up-trace: bad.txt:2: 1 comes after 2"],
  [["--forward", "http"], 2, "write a port"],
  [["--start", "iperf3 -s"], 2, "write NODE=COMMAND"],
  [["--scenario", "s.yaml"], 2, "say with --at where the command is to run: a, b"],
  [["--scenario", "s.yaml", "--at", "c"], 2, '--at: "c" is not among'],
  [
    ["--scenario", "s.yaml", "--at", "a", "--delay", "1ms"],
    2,
    "--delay shapes the link that --scenario replaces",
  ],
  [["--scenario", "commands.yaml", "--at", "a"], 2, "start: unknown key"],
  [["--json", "none/r.json"], 2, "--json: "],
])("%j gives status %i and says: %s", async (flags, status, message) => {
  const scenario = "nodes: [a, b]\nlinks: [{ between: [a, b], rate: 1Mbps, delay: 1ms }]\n";
  const { exec } = execIn({
    "bad.txt": "2\n1\n",
    "s.yaml": scenario,
    "commands.yaml": `${scenario}start: ["b=echo ran"]`,
  });
  expect(await exec(...flags, "--", "echo", "ran")).toMatchObject({
    status,
    stdout: status === 0 ? "ran\n" : "",
    stderr: expect.stringContaining(message),
  });
});

test("where user namespaces are forbidden, the error names the cure", async () => {
  // The limit is that of a namespace of the test's own.
  const forbid =
    'echo 0 > /proc/sys/user/max_user_namespaces; exec setpriv --bounding-set=-all --inh-caps=-all "$@"';
  const { status, stderr } = await execIn().start(["--", "true"], {
    inner: ["unshare", "-Ur", "sh", "-c", forbid, "sh"],
  }).ended;
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/forbids user namespaces.*\n.*sudo sysctl -w user.max_user_namespaces=/),
  ]);
});

test("a Testbed runs programs while a test changes the link", async () => {
  const testbed = await Testbed.open(linkScenario({ delay: "5ms" }), { onWarning() {} });
  const ping = async () => (await testbed.run("client", ["ping", "-c", "1", "-W", "2", "server"])).status;
  const [[device]] = testbed.simulation.links;
  const statuses = [await ping()];
  device.channel.isUp = false;
  statuses.push(await ping());
  const { flows } = await testbed.close();
  expect([statuses, flows[0].txPackets, flows[0].rxPackets]).toEqual([[0, 1], 2, 1]);
  expect(() => testbed.spawn("client", "true")).toThrow("is closed");
  await expect(Testbed.open(linkScenario(), { nodes: ["sever"] })).rejects.toThrow('did you mean "server"?');
});
