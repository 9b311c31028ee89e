/** The names of ISO 8859-1's characters from U+00A0 on, by which GML writes them. */
const LATIN_1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2
  sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc
  Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve
  Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute
  acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde
  ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml`;

let named: ReadonlyMap<string, string> | undefined;

function characterNamed(name: string): string | undefined {
  named ??= new Map([
    ...Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }),
    ...LATIN_1.split(/\s+/).map((word, at) => [word, String.fromCharCode(0xa0 + at)] as const),
  ]);
  return named.get(name);
}

/** Writes out references such as `&amp;` and `&#252;`, once. Anything else stays, as the `&` of `AT&T` must. */
export function withoutEntities(text: string): string {
  return text.replace(/&(#\d{1,8}|#x[\da-f]{1,8}|\w{2,6});/gi, (whole, name: string) => {
    if (!name.startsWith("#")) return characterNamed(name) ?? whole;
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
