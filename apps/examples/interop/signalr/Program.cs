// Serves the example's hub and the probe once for each serializer setting, and prints the addresses.
using MessagePack;
using Microsoft.AspNetCore.SignalR;
using Probe;
using Quotes;

var settings = new Action<MessagePackHubProtocolOptions>[]
{
    _ => { },
    options => options.SerializerOptions = MessagePackSerializerOptions.Standard,
    options => options.SerializerOptions = options.SerializerOptions.WithCompression(MessagePackCompression.Lz4BlockArray),
    options => options.SerializerOptions = options.SerializerOptions.WithCompression(MessagePackCompression.Lz4Block),
};
var apps = new List<WebApplication>();
foreach (var setting in settings)
{
    var builder = WebApplication.CreateBuilder(args);
    builder.Logging.ClearProviders();
    builder.WebHost.UseUrls("http://127.0.0.1:0");
    builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.Zero);
    builder.Services.AddSingleton<Market>();
    builder.Services
        .AddSignalR(options =>
        {
            options.EnableDetailedErrors = true;
            options.MaximumParallelInvocationsPerClient = 8;
            options.MaximumReceiveMessageSize = null;
        })
        .AddMessagePackProtocol(setting);
    var app = builder.Build();
    app.UseStaticFiles();
    app.MapHub<QuoteHub>("/quotes");
    app.MapHub<ProbeHub>("/probe", options => options.AllowStatefulReconnects = true);
    await app.StartAsync();
    apps.Add(app);
}
Console.WriteLine(string.Join(' ', apps.Select(app => app.Urls.First())));
await apps[0].WaitForShutdownAsync();
