using MovingEdge.Data.Documents;

namespace MovingEdge.Cli.Commands;

internal static class InitCommand
{
    private static readonly Argument<string> Demand = new("DEMAND") { Description = "A demand file, or a pattern in quotes" };
    private static readonly Option<string> Sites = Flags.Of<string>("--sites", "FILE", "A table or GeoJSON of sites", isRequired: true);
    private static readonly Option<string?> Out = Flags.Of<string?>("--out", "FILE", "The scenario to write (default: scenario.toml)");
    private static readonly Option<string?> Zone = Flags.Of<string?>(
        "--time-zone",
        "ZONE",
        "An IANA zone (default: guessed from the sites)"
    );
    private static readonly Option<string?> Step = Flags.Of<string?>("--step", "SPAN", "Such as 10m (default: the samples' own interval)");
    private static readonly Option<string?> Decimal = Flags
        .Of<string?>("--decimal", ".|,", "Sets input.decimal")
        .AcceptOnlyFromAmong(".", ",");
    private static readonly Option<string?> DateOrder = Flags
        .Of<string?>("--date-order", "dmy|mdy", "Sets input.date_order")
        .AcceptOnlyFromAmong("dmy", "mdy");
    private static readonly Option<Aggregate> Combine = Flags.Of<Aggregate>("--aggregate", "mean|sum|max", "Sets input.aggregate");
    private static readonly Option<string?>[] ColumnNames =
    [
        .. new[] { "time", "site", "demand" }.Select(name => Flags.Of<string?>($"--{name}-column", "NAME", $"Sets input.{name}_column")),
    ];

    public static Verb Verb { get; } =
        new(
            "init",
            "Write a first scenario for your demand and sites",
            "demand.csv --sites sites.csv",
            [Demand, Sites, Out, Zone, Step, Decimal, DateOrder, Combine, .. ColumnNames, Flags.Json],
            Run
        );

    private static void Run(Call call)
    {
        var zone = call.Get(Zone) is { } id
            ? ScenarioDocument.FindZone(id)
                ?? throw new BadInputException($"--time-zone: found '{id}', expected an IANA zone such as Europe/Rome.")
            : null;
        var step = call.Get(Step) is { } text ? Section.ParseDuration(text) ?? Duration.Zero : (Duration?)null;
        if (step < Limits.ShortestStep || step > Limits.LongestStep)
            throw new BadInputException($"--step: found '{call.Get(Step)}', expected a step from 1m to 1d.");

        var files = StarterScenario.Write(
            call.Get(Out) ?? "scenario.toml",
            call.Get(Demand),
            call.Get(Sites)!,
            zone,
            step,
            new()
            {
                Decimal = call.Get(Decimal)?[0],
                DayFirst = call.Get(DateOrder) is { } order ? order == "dmy" : null,
                Aggregate = call.Get(Combine),
                TimeColumn = call.Get(ColumnNames[0]),
                SiteColumn = call.Get(ColumnNames[1]),
                DemandColumn = call.Get(ColumnNames[2]),
            }
        );
        call.Print(
            () => new { Scenario = files[0], Files = files },
            () =>
                call.Terminal.Line(
                    $"Wrote {string.Join(" and ", files)}. Replace the values marked GUESS, then run `moving-edge check {files[0]}`."
                )
        );
    }
}
