// The elements, tables, downloads and dropped files that the report and the page share.

export const byId = (id) => document.getElementById(id);

// At `most` so many of the items, at even steps from the first to the last.
export function evenly(items, most) {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, index) => items[Math.round((index * (items.length - 1)) / Math.max(count - 1, 1))]);
}

// Children that are strings become text nodes, so users' text is never read as markup.
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

// The `node` shows the `words`, and is hidden if there are none.
export function tell(node, words) {
  Object.assign(node, { textContent: words ?? "", hidden: !words });
}

export const notices = (messages) => messages.map((message) => element("p", { className: "notice" }, message));

// `take` gets the files that are dropped anywhere on the page, or chosen with its button.
export function listenForFiles(take) {
  byId("choose-file").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    take([...target.files]);
    target.value = ""; // so that the same file can be chosen again
  };
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take([...event.dataTransfer.files]);
    });
  }
}

export function styled(className, style) {
  const node = element("span", { className });
  Object.assign(node.style, style);
  return node;
}

// A number stays on one line with its unit and its error.
export const unbroken = (words) => words.replaceAll(/(?<=\d) (?=nm|%|±|[mµ][LMg])|(?<=±|\(A|\(A =) /g, "\u00a0");
export const lead = (words) => element("p", { className: "lead" }, unbroken(words));
export const folded = (title, body, open = false) => element("details", { open }, element("summary", {}, title), body);
export const list = (className, lines) => element("ul", { className }, ...lines.map((line) => element("li", {}, unbroken(line))));

// From pairs of a name and a value.
export const facts = (pairs) =>
  element("dl", { className: "numbers" }, ...pairs.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))));

export function figure({ png, caption }) {
  return element("figure", {}, element("img", { src: `data:image/png;base64,${png}`, alt: caption }), element("figcaption", {}, caption));
}

export const swatch = (colour) => colour && styled("swatch", { background: colour });

// A column has a `heading`, the `texts` that are shown, and the `values` that are sorted and downloaded.
export const isNumeric = (column) => column.values.some((value) => typeof value === "number");

export function tableCell(column, row) {
  const [value, text] = [column.values[row], column.texts[row]];
  if (column.key === "bands") return element("td", { className: "lines" }, text.replaceAll(/(?<=\))[,;] /g, "\n"));
  column.isNumeric ??= isNumeric(column);
  const className = column.isNumeric ? "number" : text.length > 30 ? "long" : "short";
  return element("td", { className, title: column.hints?.[row] ?? "" }, column.key?.endsWith("colour_hex") && swatch(value), text);
}

export function sheet(title, columns) {
  const rows = columns[0].texts.map((_, row) => row);
  const headings = columns.map((column) => element("th", { className: isNumeric(column) ? "number" : "" }, column.heading));
  const lines = rows.map((row) => element("tr", {}, ...columns.map((column) => tableCell(column, row))));
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...lines));
  const heading = titleWithDownload(title, () => downloadColumns(title, columns, rows));
  return element("div", {}, heading, element("div", { className: "scroll" }, table));
}

export function titleWithDownload(title, onclick) {
  return element("h3", {}, title, element("button", { onclick, ariaLabel: `Download CSV: ${title}` }, "↓ CSV"));
}

// As in the result files, what a spreadsheet would run as a formula gets an apostrophe in front.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^('*\s*[=+\-@]|'*[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function downloadColumns(title, columns, rows) {
  const lines = [columns.map((column) => column.heading), ...rows.map((row) => columns.map((column) => column.values[row]))];
  // The byte-order mark makes Excel read µ and ² rightly.
  const file = new Blob(["\ufeff", ...lines.map((line) => `${line.map(csvCell).join(",")}\n`)], { type: "text/csv" });
  const link = element("a", { href: URL.createObjectURL(file), download: `${title.toLowerCase().replaceAll(/\W+/g, "_")}.csv` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
