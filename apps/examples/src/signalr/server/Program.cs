using Quotes;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.AddSignalR().AddMessagePackProtocol();
builder.Services.AddSingleton<Market>();
builder.Services.AddHostedService<Ticker>();

var app = builder.Build();
app.UseDefaultFiles().UseStaticFiles();
app.MapHub<QuoteHub>("/quotes", options => options.AllowStatefulReconnects = true);

await app.StartAsync();
Console.WriteLine($"Open {app.Urls.First()}");
await app.WaitForShutdownAsync();
