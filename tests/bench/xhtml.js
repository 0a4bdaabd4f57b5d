// A site generator of the kind that §11.5 times: 300 lines of XHTML-like types, and 450 lines of functions.

const words = (text) => text.split(" ");
const INLINE = words(
  "a abbr acronym b bdo big cite code del dfn em i ins kbd label q samp small span strong sub sup tt var",
);
const BLOCK = words("p h1 h2 h3 h4 h5 h6 pre address");
const CONTAINER = words("div blockquote fieldset form noscript center");
const CORE = 'id=?String class=?String style=?String title=?String lang=?String dir=?("ltr"|"rtl")';
const EVENTS = words("click dblclick mousedown mouseup mouseover keypress keydown keyup").map(
  (event) => `on${event}=?String`,
);

const typeName = (tag) => `X${tag}`;
const union = (tags) => tags.map(typeName).join(" | ");

function element(tag, content, own = "") {
  const attributes = [CORE, EVENTS.slice(0, 4).join(" "), `${EVENTS.slice(4).join(" ")} ${own}`];
  return `type ${typeName(tag)} =\n  <${tag} ${attributes.join("\n    ")}>\n  [ ${content} ]`;
}

const types = [
  `type Inline = Char | ${union([...INLINE, "br", "img", "input"])}`,
  `type Block = ${union([...BLOCK, ...CONTAINER, "ul", "ol", "dl", "table", "hr"])}`,
  "type Flow = Inline | Block",
  element("a", "(Inline \\ <a ..>_)*", "href=?String name=?String"),
  ...[...INLINE.slice(1), ...BLOCK, "dt", "caption"].map((tag) => element(tag, "Inline*")),
  ...[...CONTAINER, "li", "dd"].map((tag) => element(tag, "Flow*")),
  ...["td", "th"].map((tag) => element(tag, "Flow*", 'colspan=?String align=?("left"|"center"|"right")')),
  ...["br", "hr", "input", "col", "meta"].map((tag) => element(tag, "")),
  element("img", "", "src=String alt=String"),
  ...["ul", "ol"].map((tag) => element(tag, "Xli+")),
  element("dl", "(Xdt | Xdd)+"),
  element("tr", "(Xth | Xtd)+"),
  ...["thead", "tbody"].map((tag) => element(tag, "Xtr+")),
  element("table", "Xcaption? Xcol* Xthead? (Xtbody+ | Xtr+)", "border=?String"),
  element("title", "PCDATA"),
  element("head", "Xmeta* Xtitle Xmeta*"),
  element("body", "Block*"),
  element("html", "Xhead Xbody"),
];

/** Each part of the site has a source vocabulary of its own, and functions that turn it into XHTML. */
function part(n) {
  const [stress, term, heading, box] = [INLINE[1 + n], INLINE[23 - n], BLOCK[1 + (n % 6)], CONTAINER[n % 6]];
  return `type Text${n} = [ (Char | <stress${n}>Text${n} | <term${n}>String | <link${n} url=String>String)* ]
type Item${n} = <para>Text${n} | <list>[ <item>Text${n}+ ] | <grid>[ <row>[ <cell>Text${n}+ ]+ ]
  | <figure file=String>String | <section title=String>[ Item${n}* ]
type Page${n} = <page name=String>[ <title>String Item${n}* ]
let text${n} (t : Text${n}) : [ Inline* ] =
  map t with
  | <stress${n}>inner -> <${stress}>(text${n} inner)
  | <term${n}>s -> <${term} class="term">s
  | <link${n} url=u>s -> <a href=u>s
  | c -> c
let row${n} (<row>[ <cell>Text${n}+ ] -> Xtr)
  <row>cells -> <tr>(map cells with <cell>t -> <td align="left">(text${n} t))
let item${n} (Item${n} -> [ Block+ ])
  | <para>t -> [ <p>(text${n} t) ]
  | <list>items -> [ <ul>(map items with <item>t -> <li>(text${n} t)) ]
  | <grid>rows -> [ <table border="1">(map (row${n}, rows)) ]
  | <figure file=f>s -> [ <p>[ <img src=f alt=s>[] <br>[] !s ] ]
  | <section title=t>items ->
      [ <${heading} id=t>t <${box}>(transform items with i -> item${n} i) ]
let contents${n} (items : [ Item${n}* ]) : [ Xul? ] =
  let entries = transform items with
    <section title=t>inner -> [ <li>[ <a href=("#" @ t)>t !(contents${n} inner) ] ] in
  match entries with [] -> [] | some -> [ <ul>some ]
let page${n} (Page${n} -> Xhtml)
  <page name=name>[ <title>title items::_* ] ->
    <html lang="en">[
      <head>[ <title>title ]
      <body id=name>[ <h1>title !(contents${n} items)
        !(transform items with i -> item${n} i)
        <hr>[] <address>[ 'Part ${n}' ] ] ]`;
}

export const XHTML_TYPES = types.join("\n");
export const XHTML_PROGRAM = Array.from({ length: 15 }, (_, n) => part(n)).join("\n");
