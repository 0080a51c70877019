using Microsoft.AspNetCore.SignalR;

namespace Quotes;

/// <summary>Makes up trades, and keeps the latest.</summary>
public class Market
{
    const int Kept = 10_000;

    readonly string[] symbols = ["ACME", "GLOBEX", "INITECH", "UMBRELLA"];
    readonly double[] prices = [120, 45, 8, 310];
    readonly Queue<Quote> trades = new();
    readonly Random random = new(1);
    long id = 1L << 53;

    public Market()
    {
        while (trades.Count < Kept) Trade();
    }

    public Quote Trade()
    {
        lock (trades)
        {
            var stock = random.Next(symbols.Length);
            var cents = random.Next(-3, 4);
            prices[stock] = Math.Max(1, Math.Round(prices[stock] + cents / 100.0, 2));
            var quote = new Quote
            {
                Id = ++id,
                Symbol = symbols[stock],
                Price = prices[stock],
                Volume = random.Next(1, 1000),
                Trend = cents == 0 ? Trend.Flat : cents > 0 ? Trend.Up : Trend.Down,
                Time = DateTime.UtcNow,
            };
            trades.Enqueue(quote);
            if (trades.Count > Kept) trades.Dequeue();
            return quote;
        }
    }

    public List<Quote> Latest(int count)
    {
        lock (trades) return trades.TakeLast(count).ToList();
    }
}

/// <summary>Sends every client ten trades a second.</summary>
public class Ticker(Market market, IHubContext<QuoteHub, IQuoteClient> hub) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        while (await timer.WaitForNextTickAsync(stopping)) await hub.Clients.All.Tick(market.Trade());
    }
}
