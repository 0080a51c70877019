using System.Runtime.CompilerServices;
using System.Threading.Channels;
using MessagePack;
using Microsoft.AspNetCore.SignalR;
using Quotes;

namespace Probe;

public class Note
{
    public string Text { get; set; }
    public Trend Trend { get; set; }
    public Dictionary<int, long> Counts { get; set; }
}

[Union(0, typeof(Circle)), Union(1, typeof(Square)), Union(5, typeof(Label))]
public interface IShape { }

[MessagePackObject] public class Circle : IShape { [Key(0)] public int Radius; }
[MessagePackObject] public class Square : IShape { [Key(0)] public int Side; }
[MessagePackObject] public class Label : IShape { [Key(0)] public string Text; }

public interface IProbeClient
{
    Task Tick(Quote quote);
    Task Batch(string title, List<Quote> quotes, List<Quote> again);
    [HubMethodName("Question")] Task<long> Ask(Quote quote, CancellationToken cancelled);
}

/// <summary>Every kind of call, with values that a test can work out.</summary>
public class ProbeHub : Hub<IProbeClient>
{
    static Quote QuoteAt(int n) => new()
    {
        Id = (1L << 53) + 1 + n,
        Symbol = $"S{n % 7}",
        Price = n + 0.5,
        Volume = 100 * n,
        Trend = (Trend)(n % 3),
        Time = DateTime.UnixEpoch.AddSeconds(n),
    };

    public Task<Quote> Get(int n) => Task.FromResult(n < 0 ? null : QuoteAt(n));
    public ValueTask<List<Quote>> Many(int count) => new(Enumerable.Range(0, count).Select(QuoteAt).ToList());
    public long Next(long value) => value + 1;
    public void Nothing() { }
    public Task Fail() => throw new HubException("The market is closed.");

    [HubMethodName("describe")]
    public string DescribeQuote(Quote quote) => $"{quote.Id} {quote.Symbol} {quote.Price} {quote.Trend} {quote.Time:O}";

    public string NameOf(Trend trend) => trend.ToString();
    public Note Annotate(Note note) => new() { Text = note.Text + "!", Trend = note.Trend, Counts = note.Counts };
    public int Held(Market market, int most, [Microsoft.AspNetCore.Mvc.FromServices] IHostEnvironment host) => market.Latest(most).Count;

    public IShape Shape(IShape shape) => shape;
    public List<IShape> Shapes(List<IShape> shapes) => shapes;

    public async IAsyncEnumerable<Quote> Watch(int count, [EnumeratorCancellation] CancellationToken cancelled)
    {
        for (var n = 0; n < count; n++)
        {
            yield return QuoteAt(n);
            await Task.Delay(2, cancelled);
        }
    }

    public ChannelReader<long> Endless(CancellationToken cancelled)
    {
        var (channel, caller) = (Channel.CreateUnbounded<long>(), Clients.Caller);
        channel.Writer.TryWrite(long.MinValue);
        cancelled.Register(() => caller.Tick(QuoteAt(99)));
        return channel.Reader;
    }

    public async Task<long> Total(IAsyncEnumerable<Quote> quotes, long start)
    {
        await foreach (var quote in quotes) start += quote.Volume;
        return start;
    }

    public async Task<string> Zip(ChannelReader<string> names, ChannelReader<Trend> trends) =>
        $"{await names.ReadAsync()} {await trends.ReadAsync()}";

    public async Task Push(int count)
    {
        for (var n = 0; n < count; n++) await Clients.Caller.Tick(QuoteAt(n));
    }

    public async Task PushBatch(int count) => await Clients.Caller.Batch("batch", await Many(count), await Many(count));

    public async Task<string> AskBack(int n)
    {
        try { return $"{await Clients.Caller.Ask(QuoteAt(n), Context.ConnectionAborted)}"; }
        catch (HubException error) { return error.Message; }
    }

    public Task Never() => Task.Delay(-1, Context.ConnectionAborted);
    public void Abort() => Context.Abort();
}
