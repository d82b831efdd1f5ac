namespace MovingEdge.Cli.Commands;

internal static class SizeCommand
{
    private static readonly Option<double?> DailyCost = Flags.Of<double?>(
        "--daily-cost",
        "COST",
        "What owning a unit costs a day (default: fleet.daily_cost, or 0)"
    );

    public static Verb Verb { get; } =
        new(
            "size",
            "Compare fleets of 0 to N units (default: two more than the scenario has)",
            "scenario.toml --units 6 --daily-cost 2000",
            [.. Flags.Learning, Flags.Policy, Flags.From, Flags.To, DailyCost, Flags.Out],
            Run
        );

    private static void Run(Call call)
    {
        var file = call.Load();
        var (name, backtest, cost) = (call.PolicyName(file), call.Backtest(file), call.Get(DailyCost) ?? file.Settings.DailyCost);
        if (cost is not (>= 0 and <= Limits.Magnitude))
            throw new BadInputException($"--daily-cost: found {cost}, expected zero or more.");
        var most =
            call.Get(Flags.Units)
            ?? (int)Math.Min(Math.Min(Limits.Units, file.Scenario.Fleet.Units + 2), file.Scenario.Sites.Sum(site => (long)site.Bays));
        var report = new SizeReport(
            FleetSizing.Of(backtest, call.Catalog(file, file.Demand, backtest.Span().From).Policy(name), most, cost),
            name
        );

        call.Save("size.html", () => report.Page().ToHtml());
        call.Print(
            report.Json,
            () =>
            {
                call.Terminal.Line(report.Context);
                call.Terminal.Line(report.Answer);
                call.Terminal.Table(report.Table);
            }
        );
    }
}
