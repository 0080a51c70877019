import { $, h } from '../dom.js';
import { abandonCalls, call, type Fault } from './client.js';
import './navigation.js';
import { readOptions, showOptions } from './options.js';
import { pickByte, showFault, showFile, showRecord, showRows } from './results.js';
import { SAMPLES } from './samples.js';
import { likelyFormat } from './sources.js';

// Far above any real source, and small enough that a wrong file cannot freeze the text box.
const LARGEST_SOURCE = 4 * 2 ** 20;
const TYPING_PAUSE = 250;

const source = $<HTMLTextAreaElement>('#source');
const picker = $<HTMLInputElement>('#files');
const type = $<HTMLSelectElement>('#type');
const format = $<HTMLSelectElement>('#format');
const target = $<HTMLSelectElement>('#target');
const download = $<HTMLButtonElement>('#download');
const progress = $<HTMLProgressElement>('progress');

let data: { file: File; isSample: boolean } | undefined;
/** The format that the source last suggested. A choice of another lasts until the suggestion changes. */
let suggested = '';
let typing: number | undefined;

const chosen = (select: HTMLSelectElement) => formats.find(({ name }) => name === select.value)!;
const count = (amount: number, noun: string) => `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
const say = (text: string) => ($('#summary').textContent = text);
const report = ({ message }: Fault) => void ($('#problem').textContent = message);

const formats = await call('formats').catch((fault: Fault) => {
  report(fault);
  throw fault;
});

function setFormat(name: string): void {
  format.value = name;
  showOptions(chosen(format));
}

/** Changes to the format that the source suggests, unless the data's name tells its format. */
function followSource(): void {
  if (suggested !== (suggested = likelyFormat(source.value)) && !(data && formatOf(data.file))) setFormat(suggested);
}

/** Any format's files may be named .bin or .dat, and not only those of C# structs. */
const formatOf = ({ name }: File) =>
  formats.find((each) => each.name !== 'csharp' && each.extensions.some((end) => name.toLowerCase().endsWith(end)));

async function readRows({ name, size }: File): Promise<void> {
  let rowCount = 0;
  say(`Reading ${name}…`);
  Object.assign(progress, { hidden: false, value: 0, max: size });
  try {
    for (let step; (step = await call('read')).hasMore;) {
      progress.value = step.bytesRead;
      showRows((rowCount = step.rowCount));
    }
    say(`${name}: ${count(rowCount, 'row')} from ${count(size, 'byte')}`);
    if (rowCount === 0 && size > 0) $('#summary').append('. If the file is one message, say so under Options.');
  } catch (fault) {
    say(`${name}: ${count(rowCount, 'row')} before the error`);
    const { message, offset } = fault as Fault;
    report({ message });
    if (offset !== undefined && (await call('hasFileOffsets'))) showFault(offset);
    else if (offset !== undefined)
      $('#problem').append(' The file may be compressed or transcoded, so no byte is marked.');
  }
  progress.hidden = true;
  download.disabled = rowCount === 0;
}

/** Reads the data again, as the controls now say. */
async function refresh(): Promise<void> {
  clearTimeout(typing);
  abandonCalls();
  for (const id of ['#problem', '#unwritten', '#code', '#copied', '#summary']) $(id).replaceChildren();
  [progress.hidden, download.disabled, download.ariaDisabled] = [true, true, null];
  showFile(data?.file ?? new Blob());
  try {
    const [names, before] = [await call('parse', source.value), type.value];
    type.replaceChildren(...names.map((name) => new Option(name, name, false, name === before)));
    if (data?.isSample && before && !names.includes(before)) {
      // The sample's bytes mean nothing to another type.
      data = undefined;
      setFormat(suggested);
      return refresh();
    }
    const [options, isOneMessage] = [readOptions(chosen(format)), $<HTMLInputElement>('#one').checked];
    const reading = { type: type.value, format: format.value, options, isOneMessage, file: data?.file ?? new Blob() };
    showRecord(await call('open', reading));
    call('typescript', reading).then(
      (code) => ($('#code').textContent = code),
      ({ message }: Fault) => ($('#copied').textContent = message),
    );
    if (data) await readRows(data.file);
    else say('Drop a data file on the page, or choose one.');
  } catch (fault) {
    report(fault as Fault);
  }
}

async function openSample(index: number): Promise<void> {
  abandonCalls();
  data = { file: await call('sample', index), isSample: true };
  source.value = SAMPLES[index]!.source;
  $<HTMLInputElement>('#one').checked = false;
  type.replaceChildren();
  setFormat((suggested = likelyFormat(source.value)));
  await refresh();
}

async function openFiles(files: File[]): Promise<void> {
  for (const file of files) {
    if (!/\.(cs|proto)$/i.test(file.name)) {
      data = { file, isSample: false };
      const named = formatOf(file)?.name ?? format.value;
      if (named !== format.value) setFormat(named);
    } else if (file.size > LARGEST_SOURCE) {
      return report({ message: `${file.name} is too large to be a schema.` });
    } else {
      source.value = await call('text', file);
      followSource();
    }
  }
  if (files.length > 0) await refresh();
}

source.oninput = () => {
  followSource();
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_PAUSE);
};
$('#settings').onchange = (event) => {
  if (event.target === format) setFormat(format.value);
  void refresh();
};
$('#open').onclick = () => picker.click();
picker.onchange = () => {
  void openFiles([...picker.files!]);
  picker.value = '';
};
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  if (event.dataTransfer!.files.length === 0) return;
  event.preventDefault();
  void openFiles([...event.dataTransfer!.files]);
});
addEventListener('unhandledrejection', ({ reason }) => report(reason));

$<HTMLInputElement>('#offset').onchange = ({ target }) => {
  const { value, validity } = target as HTMLInputElement;
  if (value && validity.valid) void pickByte(Number(value));
};

download.onclick = async () => {
  if (download.ariaDisabled) return;
  const { name, title, extensions } = chosen(target);
  download.ariaDisabled = 'true';
  $('#unwritten').replaceChildren();
  progress.removeAttribute('value');
  progress.hidden = false;
  try {
    const href = URL.createObjectURL(await call('write', name));
    h('a', { href, download: data!.file.name.replace(/\.\w+$/, '') + extensions[0] }).click();
    // The browser has to have started the download first.
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (fault) {
    $('#unwritten').textContent = `The rows cannot be written as ${title}. ${(fault as Fault).message}`;
  }
  [progress.hidden, download.ariaDisabled] = [true, null];
};

$('#copy').onclick = async () => {
  try {
    await navigator.clipboard.writeText($('#code').textContent);
    $('#copied').textContent = 'Copied.';
  } catch {
    getSelection()!.selectAllChildren($('#code'));
    $('#copied').textContent = 'The browser does not allow copying from here. The code is selected.';
  }
};

for (const [index, { title }] of SAMPLES.entries()) {
  $('#inputs').appendChild(h('button', { type: 'button' }, title)).onclick = () => openSample(index);
}
for (const { name, title } of formats) {
  format.add(new Option(title, name));
  // Writing structs would need a choice of layout.
  if (name !== 'csharp') target.add(new Option(title, name));
}
target.value = 'csv';
await openSample(0);
