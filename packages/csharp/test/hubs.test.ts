import { hintsOf, typeName } from '@byteloom/core/plugin';
import { expect, it } from 'vitest';
import { parseCSharp } from '../src/index.js';

const parse = (source: string) => parseCSharp(source, { hubs: true, unions: true, contracts: ['contractless'] });

/** Each method as `Name(arg: type | upload: type) result type`. */
function signatures(source: string, side = 'server') {
  const { fields } = parse(source).Chat.fields.find(({ name }) => name === side).type;
  const list = (record) => record.type.fields.map(({ name, type }) => `${name}: ${typeName(type)}`).join(', ');
  return fields.map(({ name, type: { fields: parts } }) => {
    const [args, uploads, result] = parts;
    const parameters = [list(args), list(uploads)].filter(Boolean).join(' | ');
    return `${name}(${parameters})${result ? ` ${result.name} ${typeName(result.type)}` : ''}`;
  });
}

it('awaits results, and finds streams in both directions', () => {
  const source = `using Microsoft.AspNetCore.SignalR;
    public record Line(string Text);
    public class Chat : Hub {
      public void A() {}
      public async Task B(int x = 1) {}
      public ValueTask<long?> C() => default;
      public System.Threading.Tasks.Task<Line[]> D(params string[] names) => null;
      public IAsyncEnumerable<Line> E([EnumeratorCancellation] CancellationToken token) => null;
      public Task<ChannelReader<int>> F(ChannelReader<byte> first, Guid id, IAsyncEnumerable<Line> second) => null;
      public Task<Elsewhere> G(List<Elsewhere> items, IList<Elsewhere> more) => null;
    }`;
  expect(signatures(source)).toEqual([
    'A()',
    'B(x: i32)',
    'C() result i64?',
    'D(names: list<string?>?) result list<Line?>?',
    'E() item Line?',
    'F(id: uuid | first: u8, second: Line?) item i32',
    'G(items: any, more: any) result any',
  ]);
});

it('offers the public methods of a hub and its bases, under their [HubMethodName]', () => {
  const source = `
    public abstract class Base<TItem, TClient> : Hub<TClient> where TClient : class {
      [HubMethodName("put")] public virtual void Store(TItem item) {}
      public TItem Load() => default;
    }
    public interface IClient {}
    public partial class Chat : Base<short, IClient>, IDisposable {
      const string Name = "say";
      public override void Store(short item) {}
      public override Task OnConnectedAsync() => null;
      public static void Shared() {}
      Task Hidden() => null;
    }
    partial class Chat { [HubMethodName(Name)] public void Send() {} [HubMethodName(nameof(Send))] public void Send(int n) {} }`;
  expect(signatures(source)).toEqual(['put(item: i16)', 'Load() result i16', 'say()', 'Send(n: i32)']);
  expect(parse(source).Base.hints.signalr).toBeUndefined();
});

it('leaves out the parameters that the server injects', () => {
  const source = `
    builder.Services.AddSingleton<Clock>().AddScoped(typeof(Cart)).AddSingleton(new Rates());
    class Clock {} class Cart {} class Rates {} class Other {} class Shop : DbContext {} interface IStore {}
    [Union(0, typeof(Other))] interface IShape {}
    class Chat : Hub {
      public void A([FromServices] Other a, [FromKeyedServices("k")] Other b, Other kept) {}
      public void B(Clock a, Cart b, Rates c, Shop d, IStore e, ILogger<Chat> f, IShape kept) {}
    }`;
  expect(signatures(source)).toEqual(['A(kept: Other?)', 'B(kept: IShape?)']);
});

it("reads the client's interface and those that it extends", () => {
  const source = `
    interface IBase<T> { Task Seen(T id); }
    interface IClient : IBase<long> { [HubMethodName("ask")] Task<bool> Confirm(string text, CancellationToken token); }
    class Chat : Microsoft.AspNetCore.SignalR.Hub<IClient> {}`;
  expect(signatures(source, 'client')).toEqual(['ask(text: string?) result bool', 'Seen(id: i64)']);
});

it.each([
  ['class Chat : Hub<IClient> {}', /line 1: its client, IClient, is not known/],
  ['class Chat : Hub { public void A() {}\n public void a(int n) {} }', /line 2: .*Give one a \[HubMethodName\]/],
])('refuses %s', (source, message) => {
  expect(() => hintsOf(parse(source).Chat, 'msgpack')).toThrow(message);
});
