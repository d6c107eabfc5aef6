// Measured spectra from files that are chosen or dropped on the report. It reads plain CSV, as `nanoalloy spectrum`
// prints it. All other layouts are left to that command, so that the report never reads a file differently.

import { byId, evenly, tell } from "./elements.js";

const MOST_OVERLAID = 12;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const WAVELENGTHS_IN_NM = /^(wavelength)?[\s_]*[([]?(nm)?[)\]]?$/i;
// Headings of what `nanoalloy spectrum` would convert or leave out.
const NO_ABSORBANCE = /(?<!\d)% ?[tr]\b|\b[tr] ?[([]?%|^t$|transmi|reflect|counts|^temp(erature)?\b|^time\W*(s|min)?\W*$|wavelength|^nm$|\b(sd|dark)\b/i;
const LARGEST_ABSORBANCE = 10;

function cellsOf(line) {
  const cells = [...`,${line}`.matchAll(/,\s*("(?:[^"]|"")*"|[^,]*)/g)].map((match) => match[1].trim());
  return cells.map((cell) => cell.replace(/^"(.*)"$/, "$1").replaceAll('""', '"'));
}

// Each has a `name`, wavelengths `x` in nm, ascending, and absorbances `y`.
export function spectraInFile(buffer, fileName) {
  const lines = new TextDecoder().decode(buffer).trimEnd().split(/\r\n|\r|\n/);
  const rows = lines.map(cellsOf);
  const hasHeader = !NUMBER.test(rows[0][0]);
  const header = hasHeader ? rows.shift() : rows[0].map((_, index) => (index ? "" : "nm"));
  if (header.length < 2 || rows.length < 2 || !header[0] || !WAVELENGTHS_IN_NM.test(header[0])) {
    throw new Error("it has no column of wavelengths headed wavelength_nm, with a comma and absorbances after it");
  }
  const isPlain = (cells) => cells.length === header.length && Number(cells[0]) >= 100 && cells.every((cell) => !cell || NUMBER.test(cell));
  const odd = rows.findIndex((cells) => !isPlain(cells));
  if (odd >= 0) throw new Error(`line ${odd + 1 + hasHeader} is not a wavelength in nm with a number for each sample`);
  if (new Set(rows.map((cells) => Number(cells[0]))).size < rows.length) throw new Error("it has a wavelength twice");
  rows.sort((a, b) => a[0] - b[0]);

  return header.slice(1).map((name, index) => {
    const measured = rows.filter((cells) => cells[index + 1]);
    const [x, y] = [0, index + 1].map((column) => measured.map((cells) => Number(cells[column])));
    const areTooHigh = y.filter((value) => value > LARGEST_ABSORBANCE).length > y.length / 10;
    if (NO_ABSORBANCE.test(name) || areTooHigh || y.length < 2) throw new Error(`column ${index + 2} does not hold absorbances`);
    const unnamed = header.length === 2 ? fileName : `sample ${index + 1}`;
    return { name: /^(abs|absorbance)?$/i.test(name) ? unnamed : name, x, y };
  });
}

// `onRead` gets the spectra of each file.
export async function readFiles(files, onRead) {
  const notices = [];
  for (const file of files) {
    try {
      if (file.size > 20e6) throw new Error("it is over 20 MB");
      const spectra = spectraInFile(await file.arrayBuffer(), file.name);
      const shown = evenly(spectra, MOST_OVERLAID);
      if (shown.length < spectra.length) notices.push(`${file.name} holds ${spectra.length} spectra; ${shown.length} are shown, spread over the file.`);
      onRead(shown);
    } catch (error) {
      notices.push(`${file.name} cannot be shown: ${error.message}. The command “nanoalloy spectrum FILE” turns most files into plain CSV.`);
    }
  }
  tell(byId("file-notice"), notices.join(" "));
  byId(notices.length ? "file-notice" : "spectra").scrollIntoView({ block: "nearest" });
}
