using MessagePack;
using Microsoft.AspNetCore.SignalR;

namespace Quotes;

public enum Trend { Flat, Up, Down }

/// <summary>One trade of a made-up stock.</summary>
[MessagePackObject]
public class Quote
{
    /// <summary>Counts on from 2^53, beyond which a JavaScript number skips integers.</summary>
    [Key(0)] public long Id { get; set; }
    [Key(1)] public string Symbol { get; set; } = "";
    [Key(2)] public double Price { get; set; }
    [Key(3)] public int Volume { get; set; }
    [Key(4)] public Trend Trend { get; set; }
    [Key(5)] public DateTime Time { get; set; }
}

public interface IQuoteClient
{
    /// <summary>A trade has been made.</summary>
    Task Tick(Quote quote);
}

public class QuoteHub(Market market) : Hub<IQuoteClient>
{
    /// <summary>The last trade of a stock.</summary>
    public Quote GetQuote(string symbol) =>
        market.Latest(int.MaxValue).FindLast(quote => quote.Symbol == symbol)
        ?? throw new HubException($"There is no stock called {symbol}.");

    /// <summary>The last trades, oldest first.</summary>
    public List<Quote> History(int count) => market.Latest(count);
}
