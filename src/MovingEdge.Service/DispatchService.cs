using System.Diagnostics.Metrics;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using MovingEdge.Service.Http;
using OpenTelemetry.Metrics;

namespace MovingEdge.Service;

/// <summary>The running service: the web host and the loop that watches the clock.</summary>
internal sealed class DispatchService : IAsyncDisposable
{
    private const int MostBodyBytes = 4 << 20;

    private readonly WebApplication app;
    private readonly Meter meter;
    private readonly CancellationTokenSource stopping = new();
    private readonly ILogger log;
    private Task loop = Task.CompletedTask;

    private DispatchService(ServiceSetup setup)
    {
        var guard = new Guard(setup);
        meter = new(setup.MeterName);
        app = Host(setup).Build();
        log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("MovingEdge");
        Region = new(setup, log);

        app.UseStatusCodePages();
        app.UseRateLimiter();
        app.Use((context, next) => Answer(context, next, guard));
        app.MapOpenApi();
        new ObservationRoutes(Region, meter.CreateCounter<long>("moving_edge_observations", description: "Observations received")).Map(app);
        new DispatchRoutes(Region).Map(app);
        new Dashboard(Region, guard).Map(app);
        Health.Map(app, Region, guard, meter);
    }

    public Region Region { get; }

    /// <summary>Where it listens, with any port 0 filled in.</summary>
    public IReadOnlyList<string> Urls => [.. app.Urls];

    public static async Task<DispatchService> StartAsync(ServiceSetup setup)
    {
        // Planning keeps every core busy, and requests should not have to wait for the pool to grow.
        ThreadPool.SetMinThreads(16 + Environment.ProcessorCount, 16);
        var service = new DispatchService(setup);
        try
        {
            if (setup is { RunsLoop: true, Prometheus: null })
                service.Tick();
            await service.app.StartAsync();
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or System.Net.Sockets.SocketException)
        {
            await service.DisposeAsync();
            throw new BadInputException(
                $"--urls: cannot listen on {setup.Urls} ({error.Message.TrimEnd('.')}). Choose another address or port."
            );
        }
        if (setup.RunsLoop)
            service.loop = Task.Factory.StartNew(service.Loop, TaskCreationOptions.LongRunning);
        return service;
    }

    /// <summary>Lets running requests and a running plan finish, then closes the store.</summary>
    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await app.StopAsync();
        await loop;
        await app.DisposeAsync();
        Region.Dispose();
        meter.Dispose();
        stopping.Dispose();
    }

    private void Loop()
    {
        while (!stopping.Token.WaitHandle.WaitOne(Tick() ? 100 : 5_000)) { }
    }

    private bool Tick()
    {
        try
        {
            Region.Tick(stopping.Token);
            return true;
        }
        catch (Exception error)
        {
            if (!stopping.IsCancellationRequested)
                Log.Failed(log, error, "The step");
            return false;
        }
    }

    /// <summary>An empty builder, so that no environment variable or settings file can open another address.</summary>
    private WebApplicationBuilder Host(ServiceSetup setup)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = typeof(DispatchService).Assembly.GetName().Name, ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .UseUrls(setup.Urls)
            .ConfigureKestrel(kestrel =>
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize, kestrel.Limits.MaxConcurrentConnections) = (
                    false,
                    MostBodyBytes,
                    1_000
                )
            );
        builder
            .Logging.SetMinimumLevel(setup.LogLevel)
            .AddFilter("Microsoft", LogLevel.Critical)
            .AddJsonConsole(console => (console.UseUtcTimestamp, console.TimestampFormat) = (true, "O"))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        var perSecond = setup.Settings.RequestsPerSecond;
        builder
            .Services.AddRouting()
            .AddProblemDetails()
            .AddEndpointsApiExplorer()
            .AddOpenApi(ApiDocument.Configure)
            .AddSingleton<Microsoft.Extensions.Hosting.IHostLifetime, OwnedLifetime>()
            .Configure<Microsoft.AspNetCore.Routing.RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
                (json.SerializerOptions.PropertyNamingPolicy, json.SerializerOptions.NumberHandling) = (
                    Decision.Json.PropertyNamingPolicy,
                    Decision.Json.NumberHandling
                )
            )
            .AddRateLimiter(limiter =>
            {
                limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
                    RateLimitPartition.GetFixedWindowLimiter(
                        $"{context.Connection.RemoteIpAddress}",
                        _ => new() { PermitLimit = perSecond, Window = TimeSpan.FromSeconds(1) }
                    )
                );
                limiter.OnRejected = (rejected, _) =>
                {
                    rejected.HttpContext.Response.Headers.RetryAfter = "1";
                    return new(
                        Problem(
                            rejected.HttpContext,
                            StatusCodes.Status429TooManyRequests,
                            $"The limit is {perSecond} requests a second. Send larger batches, or raise service.requests_per_second."
                        )
                    );
                };
            })
            .AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(meter.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime").AddPrometheusExporter());
        return builder;
    }

    private static Task Problem(HttpContext context, int status, params IReadOnlyList<string> problems) =>
        Results
            .Problem(
                string.Join('\n', problems),
                statusCode: status,
                extensions: new Dictionary<string, object?> { ["problems"] = problems }
            )
            .ExecuteAsync(context);

    /// <summary>Guards a request, and turns whatever goes wrong with it into problem details.</summary>
    private async Task Answer(HttpContext context, RequestDelegate next, Guard guard)
    {
        try
        {
            guard.Check(context);
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            if (error is not (BadInputException or BadHttpRequestException))
                Log.Failed(log, error, "A request");
            await (
                error switch
                {
                    Refusal refusal => Problem(context, refusal.Status, refusal.Problems),
                    RuleConflictException conflict => Problem(context, StatusCodes.Status409Conflict, conflict.Problems),
                    BadInputException bad => Problem(context, StatusCodes.Status400BadRequest, bad.Problems),
                    BadHttpRequestException bad => Problem(context, bad.StatusCode, bad.Message),
                    SqliteException => Problem(
                        context,
                        StatusCodes.Status507InsufficientStorage,
                        $"The store cannot be written ({error.Message.TrimEnd('.')}). Free some space and send this again."
                    ),
                    _ => Problem(
                        context,
                        StatusCodes.Status500InternalServerError,
                        "This is a fault in the service. Its log has the details."
                    ),
                }
            );
        }
    }

    /// <summary>Leaves signals to whoever started the service.</summary>
    private sealed class OwnedLifetime : Microsoft.Extensions.Hosting.IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
