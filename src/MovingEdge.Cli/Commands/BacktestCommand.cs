namespace MovingEdge.Cli.Commands;

internal static class BacktestCommand
{
    private static readonly string[] Baselines = [PolicyCatalog.Parked, PolicyCatalog.NoFleet];

    public static Verb Verb { get; } =
        new(
            "backtest",
            "Replay the test period and compare policies",
            "scenario.toml --policy calibrated,sp,st --out out",
            [.. Flags.Learning, Flags.Policy, Flags.From, Flags.To, Flags.State, Flags.Out],
            call => Run(call, call.Load(), call.Get(Flags.Out), "Backtest")
        );

    public static void Run(Call call, ScenarioFile file, string? folder, string title)
    {
        var names = call.PolicyNames(file, ["reactive", .. Baselines]);
        var backtest = call.Backtest(file);
        var catalog = call.Catalog(file, file.Demand, backtest.Span().From);
        Policy[] policies = [.. names.Union(Baselines).Select(catalog.Policy)];
        if (names.Any(name => PolicyCatalog.Recipe(name, file.Settings.Policy).Risk == "mlp"))
            call.Terminal.Notes(
                [
                    $"On cases that it did not see, the MLP is {Wording.Percent(catalog.Learning.CvarNetwork().HeldOutError!.Value, 2)} off the SDP.",
                ]
            );

        // The answer is about the first policy that plans ahead, if there is one.
        var lead = names.OrderBy(name => Array.IndexOf(["reactive", .. Baselines], name)).First();
        var (report, notes) = (folder is null ? null : new BacktestReport(backtest), new HashSet<string>());
        void Watch(string name, Plan plan)
        {
            if (name != lead)
                return;
            report?.Watch(plan);
            call.Terminal.Notes(
                plan.Problem.Forecast.Notes.Where(note => notes.Add(note.Split(':')[0]))
                    .Select(note => $"At {file.Scenario.Timeline.Local(plan.Step)}: {note}")
            );
        }

        var result = (backtest with { OnPlan = Watch }).Run(policies);
        var summary = new BacktestSummary(result, result.Policies[..names.Length], result.Find(lead)!);
        if (folder is not null)
        {
            foreach (var policy in summary.Shown)
                WriteOrders(Path.Combine(folder, $"orders-{policy.Name}.csv"), result, policy);
            call.Save("summary.json", () => JsonOutput.Of(summary.Json()), folder);
            call.Save("report.html", () => report!.Page(summary, title).ToHtml(), folder);
        }
        call.Print(
            summary.Json,
            () =>
            {
                call.Terminal.Line($"{title}: {summary.Context}");
                call.Terminal.Line($"With {lead}: {summary.Answer}");
                call.Terminal.Table(summary.Table);
                call.Terminal.Line(
                    "Money is per step. Profit leaves out the constant base revenue, so it is at most zero. A violation is one overloaded site and step."
                );
                call.Terminal.Line(summary.BoundNote);
            }
        );
    }

    private static void WriteOrders(string path, BacktestResult result, PolicyResult policy) =>
        Csv.Write(
            path,
            ["time", "unit", "mode", "site"],
            policy.Orders.SelectMany(
                (orders, step) =>
                    orders.Select(order =>
                        new[] { result.Scenario.Timeline.Iso(result.Period.Start + step), order.Unit, order.ModeName, order.Site }
                    )
            )
        );
}
