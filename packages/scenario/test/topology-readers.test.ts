import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseTopology, ScenarioError } from "../src/index.js";

const graphml = (body, keys = "", direction = "undirected") =>
  `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">${keys}\n<graph edgedefault="${direction}">\n${body}\n</graph></graphml>`;
const counts = ({ warnings }) =>
  Object.fromEntries(warnings.map(({ code, count }) => [code.replace("topology-", ""), count]));
const network = ({ nodes, links, coordinates }) => ({ nodes, links, coordinates });
const rows = ({ links }) => links.map(({ between, rate, delay }) => [...between, rate, delay]);
const labelled = (labels) =>
  `graph [ ${labels.map((label, id) => `node [ id ${id} label "${label}" ]`).join("\n")} ]`;
const TWO = "node [ id 0 ] node [ id 1 ]";

/** 6,371 km × π / 180 at 200 km/ms, in nanoseconds. */
const ONE_DEGREE = 555_975;

describe("a network with the traits of the Topology Zoo", () => {
  const GML = `# A comment [
Creator "a tool"
graph [
  label "Not a node"
  Note "brackets ] and # in a string,
    on two lines"
  edge [ source 3 target 2 id "e9" ]
  node [ id 0 label "Zürich &amp; co" Longitude 0 Internal 1 Latitude 0.0
    graphics [ x 1.5 label "not this" Line [ point [ x -INF y NAN ] ] ] ]
  node [ id 1 label "Port" Latitude 1.E0 Longitude 0 ]
  node [ id 2 label "Port" Latitude 1 Longitude 0 ]
  node [ id 3 label "None" hyperedge 1 ]
  node [ id 4 label "None" Internal 0 ]
  node [ id 5 label "" ]
  node [ id 6 label 42 ]
  edge [ source 1 target 2 ]
  edge [ source 0 target 1 LinkSpeed "155" LinkSpeedUnits "M" LinkSpeedRaw 155000000.0 ]
  edge [ source 0 target 1 LinkSpeedRaw 2.5E+9 LinkLabel "<2.5 Gbps & more" ]
  edge [ source 3 target 3 ]
  edge [ source 3 target 4 ]
  edge [ source 5 target 6 ]
]`;
  const node = (id, label, latitude?) =>
    `<node id="${id}"><data key="d7">${label}</data>${latitude === undefined ? "" : `<data key="d1">${latitude}</data><data key="d0">0</data>`}</node>`;
  const GRAPHML = graphml(
    `<data key="d9">Not a node</data><!-- <node id="9"/> -->
    ${node(0, "Z&#252;rich <![CDATA[&]]> co", 0)}${node(1, "Port", 1)}${node(2, " Port\n", 1)}
    ${node(3, "None")}${node(4, "None")}<node id="5"/>${node(6, "42")}
    <edge source="0" target="1"><data key="d3">2500000000.0</data></edge>
    <edge source="0" target="1"><data key="d3">155000000.0</data><data key="d4">&lt;1</data></edge>
    <edge source="1" target="2"/><edge source="2" target="3"/><edge source="3" target="3"/>
    <edge source="6" target="5"/><edge source="3" target="4"/>`,
    `<key attr.name="LinkSpeedRaw" for="edge" id="d3"/><key attr.name="label" for="edge" id="d4"/>
    <key attr.name="label" for="node" id="d7"/><key attr.name="label" for="graph" id="d9"/>
    <key attr.name="Latitude" for="node" id="d1"/><key attr.name="Longitude" for="node" id="d0"/>`,
  );

  test.each([
    ["GML", GML],
    ["GraphML", GRAPHML],
  ])("is read from %s", (_, text) => {
    const topology = parseTopology(text);
    expect(topology.nodes).toEqual(["Zürich & co", "Port", "Port#2", "None", "None#2", "5", "42"]);
    expect(rows(topology)).toEqual([
      ["Zürich & co", "Port", 2.5e9, ONE_DEGREE],
      ["Zürich & co", "Port", 155e6, ONE_DEGREE],
      ["Port", "Port#2", undefined, 0],
      ["Port#2", "None", undefined, undefined],
      ["None", "None#2", undefined, undefined],
      ["5", "42", undefined, undefined],
    ]);
    expect(topology.coordinates.at(-1)).toEqual({ node: "Port#2", latitude: 1, longitude: 0 });
    expect(counts(topology)).toEqual({
      "renamed-node": 2,
      "self-loop": 1,
      "parallel-links": 1,
      "zero-length": 1,
      "in-parts": 1,
    });
  });

  const declared = (encoding) =>
    `<?xml version="1.0" encoding="${encoding}"?>${GRAPHML.replace("&#252;", "ü")}`;
  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${GML.replaceAll("\n", "\r\n")}`)],
    ["CR alone", Buffer.from(GML.replaceAll("\n", "\r"))],
    ["GML's Latin-1", Buffer.from(GML, "latin1")],
    ["GML's named characters", GML.replace("ü", "&uuml;")],
    ["UTF-16", Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(GML, "utf16le").swap16()],
    ["declared Latin-1", Buffer.from(declared("ISO-8859-1"), "latin1")],
    ["UTF-8 under an old declaration", Buffer.from(declared("ISO-8859-1"))],
    ["a blank line before the declaration", `\n${declared("utf-8")}`],
    ["a DOCTYPE", `<!DOCTYPE graphml SYSTEM "graphml.dtd">${GRAPHML}`],
    ["a namespace prefix", GRAPHML.replace(/<(\/?)(?=\w)/g, "<$1g:").replace("xmlns=", "xmlns:g=")],
  ])("is the same with %s, whatever the file is called", (_, content) => {
    expect(network(parseTopology(content, "map.txt"))).toEqual(network(parseTopology(GML)));
  });

  test("a damaged file is read, or refused with a line and a column", () => {
    const list = "a b 1Mbps 2ms\n\"c d\" a {'rate': '1 Mbps', 'x': [1, 2]}\n";
    const damage = fc.tuple(
      fc.nat(),
      fc.nat(30),
      fc.string({ unit: fc.constantFrom(..."<>[]{}\"'&#;/!?, \n\t1e-"), maxLength: 3 }),
    );
    fc.assert(
      fc.property(fc.constantFrom(GML, GRAPHML, list), damage, (text, [place, cut, insert]) => {
        const at = place % text.length;
        try {
          const { nodes, links } = parseTopology(text.slice(0, at) + insert + text.slice(at + cut));
          return links.every(({ between }) => between.every((name) => nodes.includes(name)));
        } catch (error) {
          return error instanceof ScenarioError && /^topology:\d+:\d+: \S/.test(error.message);
        }
      }),
      { numRuns: 2000 },
    );
  });
});

describe("delays", () => {
  const delayBetween = (...places) =>
    parseTopology(
      `graph [ ${places.map(([north, east], id) => `node [ id ${id} lat ${north} lon ${east} ]`).join(" ")} edge [ source 0 target 1 ] ]`,
    ).links[0].delay;

  test("New York to Chicago is 1,146 km", () => {
    expect(delayBetween([40.714, -74.006], [41.85, -87.65]) / 1e6).toBeCloseTo(1146 / 200, 2);
  });

  test("the short way crosses the date line, and the far side is 180 degrees away", () => {
    expect(delayBetween([0, 179.5], [0, -179.5])).toBe(ONE_DEGREE);
    expect(delayBetween([30, 10], [-30, -170])).toBeCloseTo(6371 * Math.PI * 5000, -1);
  });

  test("agree with the angle between two vectors", () => {
    const place = fc.tuple(
      fc.double({ min: -90, max: 90, noNaN: true }),
      fc.double({ min: -180, max: 180, noNaN: true }),
    );
    const vector = (degrees) => {
      const [north, east] = degrees.map((angle) => (angle * Math.PI) / 180);
      return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
    };
    fc.assert(
      fc.property(place, place, (one, other) => {
        const dot = vector(one).reduce((sum, part, at) => sum + part * vector(other)[at], 0);
        const angle = Math.acos(Math.max(-1, Math.min(1, dot)));
        expect(Math.abs(delayBetween(one, other) - angle * 6371 * 5000)).toBeLessThan(3);
      }),
    );
  });

  test("an edge's own delay wins over coordinates", () => {
    const text = `graph [ node [ id 0 lat 0 lon 0 ] node [ id 1 lat 9 lon 9 ] edge [ source 0 target 1 latency "3ms" ] ]`;
    expect(parseTopology(text).links[0].delay).toBe(3e6);
  });
});

describe("values", () => {
  test("a key's default holds where an edge has no value", () => {
    const text = graphml(
      `<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>
      <edge source="b" target="c"><data key="k">1Gbps</data></edge>`,
      `<key id="k" for="edge" attr.name="bandwidth"><default>10 Mbps</default></key>`,
    );
    expect(parseTopology(text).links.map(({ rate }) => rate)).toEqual([1e7, 1e9]);
  });

  test.each([
    "delay 5",
    "capacity +INF",
    "bandwidth 100",
    'speed "fast"',
    "weight 2.5",
    "LinkSpeedRaw 0.0",
    "LinkSpeedRaw NAN",
  ])("%s is not guessed at", (value) => {
    const topology = parseTopology(`graph [ ${TWO} edge [ source 0 target 1 ${value} ] ]`);
    expect([rows(topology), counts(topology)]).toEqual([
      [["0", "1", undefined, undefined]],
      { "unused-value": 1 },
    ]);
  });

  test.each([
    "Latitude NAN Longitude 1",
    "Latitude 91 Longitude 1",
    'Latitude 1 Longitude "2,5"',
    "Longitude 1",
  ])("%s is no place", (values) => {
    const topology = parseTopology(`graph [ node [ id 0 ${values} ] ]`);
    expect([topology.coordinates, counts(topology)]).toEqual([[], { "unused-value": 1 }]);
  });
});

describe("directions", () => {
  test("opposite edges of a directed graph are one link, and a lone edge becomes two-way", () => {
    const edges = [
      [0, 1],
      [0, 1],
      [1, 0],
      [1, 0],
      [2, 1],
    ];
    const texts = [
      `graph [ ${TWO} node [ id 2 ] ${edges.map(([a, b]) => `edge [ source ${a} target ${b} ]`).join(" ")} directed 1 ]`,
      graphml(
        `<node id="0"/><node id="1"/><node id="2"/>${edges.map(([a, b]) => `<edge source="${a}" target="${b}"/>`).join("")}`,
        "",
        "directed",
      ),
    ];
    for (const topology of texts.map((text) => parseTopology(text))) {
      expect(topology.links.map(({ between }) => between.join("-"))).toEqual(["0-1", "0-1", "1-2"]);
      expect(counts(topology)).toEqual({ "one-way": 1, "parallel-links": 1 });
    }
  });

  test("in an undirected graph they are two links", () => {
    const text = `graph [ ${TWO} edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]`;
    expect(parseTopology(text).links).toHaveLength(2);
  });

  test("directions that differ take the first values, with a warning", () => {
    const topology = parseTopology(
      `graph [ directed 1 ${TWO} edge [ source 0 target 1 rate "1Mbps" ] edge [ source 1 target 0 rate "2Mbps" delay "1ms" ] ]`,
    );
    expect([rows(topology), counts(topology)]).toEqual([[["0", "1", 1e6, 1e6]], { "directions-joined": 1 }]);
  });

  test("a list of edges cannot say which is meant, so it is told", () => {
    const topology = parseTopology("a b\nb a\n");
    expect([topology.links.length, counts(topology)]).toEqual([1, { "directions-joined": 1 }]);
  });
});

describe("names", () => {
  test("a suffix passes over the labels that the file has", () => {
    expect(parseTopology(labelled(["A", "A", "A#2", "A", "A#2"])).nodes).toEqual([
      "A",
      "A#3",
      "A#2",
      "A#4",
      "A#2#2",
    ]);
  });

  test("are always different and printable, and a label that is given once is kept", () => {
    const label = fc.oneof(
      fc.constantFrom(
        "A",
        "A#2",
        "A#3",
        "A#2#2",
        "",
        "1",
        "&#7;",
        "x".repeat(300),
        `${"x".repeat(190)}#2`,
        "😀".repeat(300),
      ),
      fc.string({ unit: "binary" }).map((text) => text.replace(/["\0]/g, "")),
    );
    fc.assert(
      fc.property(fc.array(label, { minLength: 1 }), (labels) => {
        const { nodes } = parseTopology(labelled(labels));
        expect(new Set(nodes).size).toBe(labels.length);
        for (const name of nodes) expect(name).toMatch(/^\P{Cc}{1,200}$/u);
        for (const plain of ["A", "A#2", "A#3"])
          if (labels.includes(plain)) expect(nodes[labels.indexOf(plain)]).toBe(plain);
      }),
    );
  });

  test("a reference is written out once, and an unknown one stays", () => {
    const labels = ["&amp;lt;", "AT&T", "&nope;", "&#x6771;&#128512;", "&#99999999;", "&yuml;&iexcl;"];
    expect(parseTopology(labelled(labels)).nodes).toEqual([
      "&lt;",
      "AT&T",
      "&nope;",
      "東😀",
      "&#99999999;",
      "ÿ¡",
    ]);
  });
});

describe("a list of edges", () => {
  test.each([
    "a b 10Mbps 2ms\nb c",
    "# a comment, with a comma\n% another\n\n  a   b  2ms  10Mbps # and one here\nb c  \n",
    "a b 10 Mbps 2 ms\nb c",
    "a\t\tb\t10 Mbit/s\t0.002s\nb c",
    "a b 10Mbps 2ms\nb\tc",
    "a, b, 10Mbps, 2ms\nb,c,,\n,,,",
    'sep=;\n"a";"b";"10Mbps";"2ms"\n"b";"c";"";""',
    "Source,Target,Delay,Rate\na,b,2ms,10Mbps\nb,c",
    "rate\tfrom\tto\tdelay\n10Mbps\ta\tb\t2ms\n\tb\tc",
    "a b {'rate': '10Mbps', 'note': \"it's {, #\", 'path': [(1, 2), {'delay': 1}], 'delay': '2ms'}\nb c {}",
    'a,b,{"rate": "10Mbps", "delay": "2ms"} # JSON\nb,c,{}',
  ])("may be written as %j", (text) => {
    const topology = parseTopology(text);
    expect([rows(topology), topology.warnings]).toEqual([
      [
        ["a", "b", 1e7, 2e6],
        ["b", "c", undefined, undefined],
      ],
      [],
    ]);
  });

  test.each([
    ['"New York" "R#2 ""x"""', ["New York", 'R#2 "x"']],
    ["New York,Los Angeles", ["New York", "Los Angeles"]],
    ["Washington, DC\tLos Angeles", ["Washington, DC", "Los Angeles"]],
    ["(0, 0) (0, 1) {}", ["(0, 0)", "(0, 1)"]],
    ["O'Hare R#2", ["O'Hare", "R#2"]],
    ['a "5s"', ["a", "5s"]],
    [`${"# a long preface\n".repeat(5000)}a b`, ["a", "b"]],
    ["New York,a\nNew\u00a0York,b", ["New York", "a", "b"]],
    ["1 s", ["1", "s"]],
  ])("line %# names its nodes", (text, nodes) => {
    expect(parseTopology(text).nodes).toEqual(nodes);
  });

  test.each(["a b 2.5", "a b {'weight': 2.5}", "source,target,delay_ms\na,b,2.5"])(
    "%j has a number that is not used",
    (text) => {
      expect(parseTopology(text).warnings).toMatchObject([
        { code: "topology-unused-value", message: expect.stringContaining('"2.5"') },
      ]);
    },
  );
});

test("a graph is the same in all three formats, and GML and GraphML in any order of edges", () => {
  const edge = fc.tuple(fc.nat(5), fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 3 }));
  const ids = [...Array(11).keys()];
  fc.assert(
    fc.property(fc.array(edge, { minLength: 1 }), (drawn) => {
      const edges = drawn.map(([a, step, rate]) => [a, a + step, rate * 1e6]);
      const gml = parseTopology(
        `graph [ ${ids.map((id) => `node [ id ${id} ]`).join(" ")} ${edges.map(([a, b, rate]) => `edge [ source ${a} target ${b} LinkSpeedRaw ${rate} ]`).join(" ")} ]`,
      );
      const backwards = edges
        .toReversed()
        .map(([a, b, rate]) => `<edge source="${b}" target="${a}"><data key="rate">${rate}bps</data></edge>`);
      const xml = parseTopology(graphml([...backwards, ...ids.map((id) => `<node id="${id}"/>`)].join("")));
      const expected = edges.map(([a, b, rate]) => [String(a), String(b), rate, undefined]);
      expect(network(xml)).toEqual(network(gml));
      expect(rows(gml).sort()).toEqual(expected.toSorted());
      expect(rows(parseTopology(edges.map((each) => `${each.join(" ")}bps`).join("\n")))).toEqual(expected);
    }),
  );
});

test.each([
  ["graph [\n node [ id 0 ]\n node [ id 0 ] ]", 'f:3:2: an earlier node has the id "0" too'],
  ["graph [ node [ id 0 ]\n edge [ source 0 target 7 ] ]", 'f:2:2: this edge ends at "7", and no node'],
  ["graph [\n edge [ source 0 ] ]", "f:2:2: this edge has no target"],
  ["graph [ node [ id 0\n id 1 ] ]", "f:2:2: this node has a second id"],
  ["graph [\n node [ id 0", "f:2:7: this [ is never closed"],
  ["graph [ ]\n]", "f:2:1: this ] closes no list"],
  [
    'graph [ node [ id 0 label "a ]\n node [ id 1 label "b" ] ]',
    "f:1:27: this quote is not closed on its line",
  ],
  ["graph [ node [ id 0 label New York ] ]", 'f:1:31: "York" has no value'],
  ["graph [ ]\ngraph [ ]", "f:2:1: this is a second graph"],
  ["graph [ ]", "f:1:1: the file has no nodes"],
  [
    `graph [ ${TWO}\nedge [ source 0 target 1 rate "10mb" ] ]`,
    'f:2:1: rate: "10mb" is not a data rate; write 10',
  ],
  [`graph [ ${"a [ ".repeat(32)}`, "f:1:135: lists are nested more than 32 deep"],
  [graphml("<node/>"), "f:3:1: this node has no id"],
  [graphml('<node id="a">'), "f:4:1: this is not well-formed XML: Expected closing tag 'node'"],
  [graphml('<node id="a/>'), "f:3:1: this tag lacks a quote"],
  [graphml("<hyperedge/>"), "f:3:1: a hyperedge is not read"],
  [graphml('<node id="a"><graph/></node>'), "f:3:14: a graph inside a node is not read"],
  [graphml("<a>".repeat(31)), "f:3:91: elements are nested more than 32 deep"],
  [graphml(`<node ${" ".repeat(10_000)}/>`), "f:3:1: this tag has more than 10,000 characters"],
  [graphml("<!-- no end"), "f:3:1: this <!-- is never closed"],
  ["<graphml>\n<graph><node id='a'/>", "f:2:1: this element is never closed"],
  ['<!DOCTYPE g [<!ENTITY a "&b;&b;">]><graphml>&a;</graphml>', "f:1:1: a DOCTYPE that declares entities"],
  ['<!DOCTYPE g SYSTEM "a>b" [<!ENTITY a "x">]><graphml>&a;</graphml>', "f:1:1: "],
  ["<gexf/>", 'f:1:1: this is not GraphML, since its root element is "gexf"'],
  ["a b\nc", "f:2:1: an edge needs two nodes"],
  ["New York Chicago", 'f:1:10: "Chicago" is neither a rate nor a delay'],
  ["a 10Mbps 2ms", 'f:1:3: "10Mbps" is where a node belongs'],
  ["a b 1,5ms", 'f:1:7: "5ms" is where a node belongs'],
  ["a b\t10Mbps", 'f:1:5: "10Mbps" is where a node belongs'],
  ["a b 10 2", "f:1:8: this is a second number with no unit"],
  ["a b 1ms 2ms", "f:1:9: this is a second delay"],
  ["a b 10Mb", 'f:1:5: "10Mb" is not a data rate'],
  ["a;b;1,5ms", 'f:1:5: "1,5ms" is not a time; write 1.5ms'],
  ["a b {'rate': 1", "f:1:5: this { is never closed"],
  ["from,to\na,b,c", 'f:2:5: the header has no column for "c"'],
  ["# nothing", "f:1:1: the file has no nodes"],
  ['{"nodes": []}', "f:1:1: this looks like JSON"],
  ["digraph G {\n a -> b }", "f:1:1: this looks like Graphviz's DOT"],
  [Buffer.from("a b\nZürich b", "latin1"), "f:2:2: this is not valid UTF-8"],
  [Buffer.from([0x1f, 0x8b, 8, 0]), "f:1:1: this file is compressed"],
])("mistake %# is refused with its place and cause", (content, message) => {
  expect(() => parseTopology(content, "f")).toThrow(message);
});

test("a file past a limit of size is refused", () => {
  expect(() => parseTopology(new Uint8Array(128 * 2 ** 20 + 1))).toThrow("larger than the limit of 128 MiB");
  expect(() => parseTopology(graphml(" ".repeat(32 * 2 ** 20)))).toThrow("GraphML may have 32 MiB");
  expect(() => parseTopology(graphml("<a/>".repeat(1e6)))).toThrow("more than 1,000,000 elements");
  expect(() => parseTopology("a b\n".repeat(1e6 + 1))).toThrow(
    ":1000001:1: the file has more than 1,000,000 edges",
  );
}, 60_000);
