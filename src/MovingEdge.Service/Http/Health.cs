using System.Diagnostics.Metrics;

namespace MovingEdge.Service.Http;

internal sealed record HealthJson(string Status, string[] Problems);

/// <summary>Health checks and gauges.</summary>
internal static class Health
{
    public static void Map(WebApplication app, Region region, Guard guard, Meter meter)
    {
        // Stale data is no reason to restart the service or to stop sending it demand, so only ?strict=true fails on it.
        IResult Reply(HttpRequest request, string[] problems, bool fails) =>
            Results.Json(
                new HealthJson(problems.Length == 0 ? "ok" : "degraded", guard.MayRead(request) ? problems : []),
                Decision.Json,
                statusCode: fails && problems.Length > 0 ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK
            );
        app.MapGet("/healthz", (HttpRequest request, bool strict = false) => Reply(request, region.Problems, strict))
            .Produces<HealthJson>()
            .WithSummary("Alive, and what is wrong if anything");
        app.MapGet("/readyz", (HttpRequest request) => Reply(request, region.Store.Failure is { } failure ? [failure] : [], fails: true))
            .Produces<HealthJson>()
            .WithSummary("Able to store requests");
        app.MapPrometheusScrapingEndpoint();

        (string Name, string? Unit, string Help, Func<double?> Read)[] gauges =
        [
            ("healthy", null, "1 while nothing is wrong", () => region.Problems.Length == 0 ? 1 : 0),
            ("data_age", "s", "Since the end of the newest demand that a plan has seen", () => region.DataAge?.TotalSeconds),
            ("planning_time", "s", "How long the newest plan took", () => region.Desk.PlanningTime.TotalSeconds),
            ("plan_gap", null, "The newest plan's proven gap", () => region.Desk.Current.Decision.Gap),
            ("sites_at_risk", null, "Sites whose chance of overload exceeds epsilon", () => region.Desk.Current.Decision.Sites.Length),
            (
                "proposed_moves",
                null,
                "Moves that wait for a dispatcher",
                () => region.Desk.Current.Decision.Orders.Count(order => order.Status == Decision.Proposed)
            ),
            ("exceedance", null, "The share of the last day's demand above its forecast bound", () => region.Desk.Current.Exceedance),
        ];
        foreach (var (name, unit, help, read) in gauges)
            meter.CreateObservableGauge(
                $"moving_edge_{name}",
                () => read() is { } value ? [new(value)] : Array.Empty<Measurement<double>>(),
                unit,
                help
            );
    }
}
