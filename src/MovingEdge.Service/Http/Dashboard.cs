using static MovingEdge.Model.Wording;

namespace MovingEdge.Service.Http;

/// <summary>The plan's page, with buttons and the service's own figures. The browser asks for its content again whenever the tag changes.</summary>
internal sealed class Dashboard(Region region, Guard guard)
{
    public void Map(WebApplication app)
    {
        var pages = app.MapGroup("").ExcludeFromDescription();
        pages.MapGet(
            "/",
            (HttpRequest request) =>
                Html(
                    (
                        guard.MayRead(request)
                            ? Page(region.Desk.Current)
                            : new("Dispatch", "", "Enter a key to see the plan.", [], []) { IsLive = true }
                    ).ToHtml()
                )
        );
        pages.MapGet(
            "/assets/{name}",
            (string name) =>
                Embedded.ScriptNames.Contains(name)
                    ? Results.Text(Embedded.Text(name), "text/javascript; charset=utf-8")
                    : Results.NotFound()
        );
        pages.MapGet(
            "/dashboard",
            (HttpContext context) =>
            {
                var snapshot = region.Desk.Current;
                var tag = context.Response.Headers.ETag = $"\"{HashCode.Combine(snapshot.Body, string.Concat(region.Problems), Age())}\"";
                return context.Request.Headers.IfNoneMatch == tag
                    ? Results.StatusCode(StatusCodes.Status304NotModified)
                    : Html(Page(snapshot).ContentHtml());
            }
        );
    }

    private static IResult Html(string html) => Results.Text(html, "text/html; charset=utf-8");

    /// <summary>Coarse, so that the page is not redrawn under the reader's hand.</summary>
    private string Age() =>
        region.DataAge is not { } age ? "no data"
        : age < 2 * region.Timeline.StepLength ? $"under {Span(2 * region.Timeline.StepLength)}"
        : Span(region.Timeline.StepLength * Math.Floor(age / region.Timeline.StepLength));

    private Page Page(Snapshot snapshot)
    {
        var (decision, setup) = (snapshot.Decision, region.Setup);
        var page = snapshot.Plan is { } plan
            ? new PlanReport(
                plan,
                new(decision.Time, setup.Policy.Name, decision.Orders, decision.Gap ?? 0, decision.Sites, decision.Notes),
                snapshot.Past
            ).Page()
            : new(
                "",
                $"Orders for {region.Timeline.Local(snapshot.Step)}.",
                decision.Status == Decision.Ok ? "These orders stand from before a restart." : "Units stay as they are.",
                [],
                [new("Orders", "", PlanReport.Orders(decision.Orders))]
            );
        Button[] Buttons(int row) =>
            decision.Orders[row] is { Status: Decision.Proposed, Unit: var unit }
                ?
                [
                    new("Accept", DispatchRoutes.MovePath(decision.Id, unit, "accept")),
                    new("Reject", DispatchRoutes.MovePath(decision.Id, unit, "reject")),
                ]
                : [];
        return page with
        {
            Title = $"{setup.Title} · {(setup.Settings.IsAutomatic ? "orders apply automatically" : "moves wait for a dispatcher")}",
            IsLive = true,
            Warnings = [.. region.Problems, .. page.Warnings],
            Figures =
            [
                .. page.Figures.SkipLast(1),
                new("Data age", Age(), "since the newest step with demand"),
                new(
                    "Exceedance",
                    snapshot.Exceedance is { } share ? Percent(share, 1) : "–",
                    $"over the last day; {Percent(setup.Scenario.Sla.Epsilon, 1)} is calibrated"
                ),
            ],
            Panels = [page.Panels[0] with { Table = page.Panels[0].Table! with { Buttons = Buttons } }, .. page.Panels.Skip(1)],
        };
    }
}
