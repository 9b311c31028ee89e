import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ReplayWorkload, SizeDistribution } from "../src/index.js";

const utf16 = (text) => new Uint8Array(Buffer.from(`\ufeff${text}`, "utf16le"));

describe("a file of sizes", () => {
  // A quarter averages 1,500 bytes, a quarter 6,000, and a half 505,000.
  const MEAN = 254_375;
  const PLAIN = "1000 0\n2000 25\n10000 50\n1000000 100\n";

  test.each([
    ["percents", PLAIN],
    ["fractions", "1000 0\n2000 .25\n1e4 0.5\n1000000.0 1"],
    ["a header and commas", "size,cdf\r\n1000,0\r\n2000,0.25\r\n10000,0.5\r\n1000000,1\r\n,\r\n"],
    [
      "semicolons and decimal commas",
      "\ufeffSizes of May\nBytes;Share\n1000;0\n2000;0,25\n10000;0,500\n1000000;1",
    ],
    ["spaces and decimal commas", "1000 0,0\n2000 0,25\n10000 0,5\n1000000 1,0"],
    ["tabs in UTF-16", utf16(PLAIN.replaceAll(" ", "\t"))],
    ["units, comments and any order", "# measured\n1 MB 100 %\n\n2kB 25% # small\n  1kB   0\n10kB 50%"],
    ["a unit in a header, with the shares first", '"CDF","Size (kB)"\n0,1\n25,2\n50,10\n100,1000'],
    ["a header that is a comment", "# size_kB cdf\n1 0\n2 25\n10 50\n1000 100"],
  ])("is read with %s", (_, content) => expect(SizeDistribution.parse(content).mean).toBe(MEAN));

  test.each([
    ["", "s.txt:1: there are no sizes"],
    ["10 0\n20 60\n30 40", "s.txt:3: the share 40 at 30 bytes is below the 60 at 20 bytes on line 2"],
    ["10 0\n\n20 97", "s.txt:3: the largest size has the share 97, which must be 100"],
    ["10 0.5%\n20 1%", "s.txt:2: the largest size has the share 1,"],
    ["10 0.5\n20 100%", "s.txt:1: the share 0.5 lacks the %"],
    ["6 1 0.15", "s.txt:1: this line has 3 values"],
    ["10 0\n10kb 100", 's.txt:2: the size "10kb" is not a number of bytes'],
    ["10 0\n-5 100", "s.txt:2: the size"],
    ["10;0\n10.000;100", 's.txt:2: the size "10.000" may have a mark for thousands'],
    ["10;0\n10,000;100", 's.txt:2: the size "10,000" is not a number of bytes; write 10000'],
    ["10 0\n20 all", 's.txt:2: the share "all" is not a percent or a fraction'],
    ["packets cdf\n1 1", 's.txt:1: the column "packets" is not in bytes'],
    ["PK\u0003\u0004\0\0", "s.txt:1: this is not text"],
  ])("%j is refused", (content, message) =>
    expect(() => SizeDistribution.parse(content, "s.txt")).toThrow(message),
  );

  test("has a limit", () => {
    expect(() => SizeDistribution.parse(new Uint8Array(2 ** 24 + 1), "s.txt")).toThrow("limit of 16 MiB");
  });
});

describe("a file of transfers", () => {
  const EXPECTED = [
    { start: 1_500_000, from: "a", to: "New York", bytes: 10_000 },
    { start: 0, from: "7", to: "a", bytes: 1 },
  ];
  const PLAIN = "1.5ms,a,New York,10kB\n0,7,a,1\n";

  test.each([
    ["no header", PLAIN],
    ["UTF-16 and CRLF", utf16(`start,from,to,bytes\n${PLAIN}`.replaceAll("\n", "\r\n"))],
    ["a title, comments and blanks", `Monday\n\n# by the router\nStart, From, To, Bytes\n${PLAIN},,,\n`],
    ["semicolons and decimal commas", "sep=;\nstart (ms);from;to;bytes\n1,5;a;New York;10000\n0;7;a;1"],
    ["tabs", PLAIN.replaceAll(",", "\t")],
    ["spaces", '1.5 ms a "New York" 10 kB\n0 7 a 1'],
    [
      "other names, order and columns",
      'id,size,src_port,src,dst,startUs,note\n1,1e4,9,a,"New York",1500,"x, y"\n2,1,9,7,a,0',
    ],
    ["a header that is a comment", "# from,to,bytes,time_s\na,New York,10000,1.5e-3\n7,a,1,0"],
  ])("is read with %s", (_, content) => expect(ReplayWorkload.parse(content)).toEqual(EXPECTED));

  test("takes the unit of bare starts from timeUnit", () => {
    expect(ReplayWorkload.parse(PLAIN.replace("1.5ms", "1500"), { timeUnit: "us" })).toEqual(EXPECTED);
  });

  test.each([
    ["start,from,to,bytes\n", "t.csv:1: there are no transfers"],
    ["0,a,b,1\n0.5,a,b,1", 't.csv:2: the start "0.5" has no unit; give timeUnit'],
    [
      "start_s;from;to;bytes\n1,500;a;b;1",
      't.csv:2: the start "1,500s" is not a time; write 1500s or 1.500s',
    ],
    ["start_s,from,to,bytes\n1700000000,a,b,1", 't.csv:2: the start "1700000000s" is past the limit'],
    ["-1s,a,b,1", 't.csv:1: the start "-1s" is negative'],
    ["start,from,bytes\n0,a,1", "t.csv:1: no column is headed to"],
    ["0,a,b", "t.csv:1: this line has 3 values"],
    ["start,from,to,bytes\n0,a,b,1,000", "t.csv:2: this line has 5 values, and the header only 4"],
    ["0,a,,1", "t.csv:1: the receiver is missing"],
    ["0,a,a,1", 't.csv:1: "a" is both the sender and the receiver'],
    ["0,a,b,0", "t.csv:1: the size is 0"],
    [new Uint8Array(Buffer.from("0,a,Köln,1", "latin1")), "t.csv:1: the receiver is not valid UTF-8"],
  ])("%j is refused", (content, message) =>
    expect(() => ReplayWorkload.parse(content, { name: "t.csv" })).toThrow(message),
  );
});

test("any text is either read or refused with its line", () => {
  const piece = fc.constantFrom(
    ...'0 1 100 0,5 1e3 5ms kB % a b start from to bytes # " , ; . -'.split(" "),
    " ",
    "\t",
    "\n",
    "\r",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      for (const parse of [
        (text) => SizeDistribution.parse(text, "f"),
        (text) => ReplayWorkload.parse(text, { name: "f" }),
      ]) {
        try {
          parse(pieces.join(""));
        } catch (error) {
          expect(error.message).toMatch(/^f:\d+: /);
        }
      }
    }),
    { numRuns: 1000 },
  );
});
