import { HubConnectionBuilder } from '@microsoft/signalr';
// Written by `byteloom generate`, which start.ts runs.
import { createQuoteHubConnection, Trend, type Quote } from './hub.js';

const ARROWS: Record<number, string> = { [Trend.Up]: '▲', [Trend.Down]: '▼' };

const status = document.querySelector('#status')!;
const body = document.querySelector('tbody')!;
const stocks = new Map<string | null, { row: HTMLTableRowElement; meanPrice: number }>();

const connection = createQuoteHubConnection(
  new HubConnectionBuilder().withUrl('/quotes').withStatefulReconnect().withAutomaticReconnect(),
);

function show(quote: Quote | null): void {
  const stock = quote && stocks.get(quote.Symbol);
  if (!stock) return;
  const price = `${ARROWS[quote.Trend] ?? ''} ${quote.Price.toFixed(2)}`;
  const cells = [quote.Symbol, price, quote.Volume, stock.meanPrice.toFixed(2), quote.Id];
  stock.row.replaceChildren();
  for (const cell of cells) stock.row.insertCell().textContent = String(cell);
}

/** The history comes as columns, so its means are a loop over TypedArrays. */
async function loadHistory(): Promise<void> {
  const trades = (await connection.invoke('History', 10_000))!;
  const { codes, names } = trades.column('Symbol').toDictionary();
  const [prices, volumes] = [trades.column('Price').values, trades.column('Volume').values];
  const [paid, bought] = [new Float64Array(names.length), new Float64Array(names.length)];
  codes.forEach((code, index) => {
    paid[code] += prices[index] * volumes[index];
    bought[code] += volumes[index];
  });
  names.forEach((name, code) => stocks.set(name, { row: body.insertRow(), meanPrice: paid[code] / bought[code] }));
  for (const name of names) show(await connection.invoke('GetQuote', name));
  status.textContent = `Means are weighted by volume, over ${trades.length.toLocaleString('en')} trades.`;
}

connection.on('Tick', show);
connection.onclose(() => (status.textContent = 'The server has gone.'));
try {
  await connection.start();
  await loadHistory();
} catch (error) {
  status.textContent = String(error);
}
