namespace MovingEdge.Cli.Commands;

internal static class PlanCommand
{
    private static readonly Option<string?> Why = Flags.Of<string?>(
        "--why",
        "UNIT:SITE",
        "What sending that unit there would cost, or the rule that forbids it"
    );
    private static readonly Option<string?> NextState = Flags.Of<string?>(
        "--next-state",
        "FILE",
        "Write the state that follows these orders; it may be the --state file"
    );

    public static Verb Verb { get; } =
        new(
            "plan",
            "Print the next step's orders, with their reasons",
            "scenario.toml --state fleet.json --next-state fleet.json",
            [.. Flags.Learning, Flags.At, Flags.Policy, Flags.State, NextState, Why, Flags.Out],
            Run
        );

    private static void Run(Call call)
    {
        var file = call.Load();
        var (scenario, name, past) = (file.Scenario, call.PolicyName(file), call.Past(file));
        var catalog = call.Catalog(file, past, past.End);
        var fleet = call.State(scenario, past.End) ?? FleetState.AtBusiestSites(scenario, past, catalog.Periods);
        var plan = new Dispatcher(scenario, catalog.Policy(name)).Decide(past, fleet);
        var json = PlanJson.Of(plan, name) with { Why = call.Get(Why) is { } question ? Answer(plan, question) : null };
        var report = new PlanReport(plan, json, past);

        call.Terminal.Notes(json.Notes);
        call.Save("plan.html", () => report.Page().ToHtml());
        call.Cancellation.ThrowIfCancellationRequested();
        if (call.Get(NextState) is { } path && scenario.Timeline.StartOf(plan.Step + 1) is var next)
            FleetStateFile.Write(path, fleet.After(plan.Orders).At(next), scenario, next);

        call.Print(
            () => json,
            () =>
            {
                call.Terminal.Line(report.Context);
                call.Terminal.Line($"{report.Answer} {report.Proof}");
                call.Terminal.Table(PlanReport.Orders(json.Orders));
                if (report.Risks.Rows.Count > 0)
                    call.Terminal.Table(report.Risks);
                if (json.Why is { } why)
                    call.Terminal.Line(why.Text);
            }
        );
    }

    /// <summary>Names may hold colons, so the longest unit name that fits decides where the question splits.</summary>
    private static WhatIf Answer(Plan plan, string question)
    {
        var split =
            plan.Orders.Where(order => question.StartsWith($"{order.Unit}:", StringComparison.Ordinal))
                .Max(order => (int?)order.Unit.Length)
            ?? question.IndexOf(':');
        return split > 0
            ? plan.WhatIf(question[..split], question[(split + 1)..])
            : throw new BadInputException($"--why: found '{question}', expected UNIT:SITE.");
    }
}
