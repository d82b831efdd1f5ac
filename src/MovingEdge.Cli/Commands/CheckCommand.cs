using static MovingEdge.Model.Wording;

namespace MovingEdge.Cli.Commands;

internal static class CheckCommand
{
    private const int MostSitesListed = 50;

    public static Verb Verb { get; } = new("check", "Say what was read, repaired and assumed", "scenario.toml", Flags.Reading, Run);

    private static void Run(Call call)
    {
        var file = call.Load(isQuiet: true);
        var (scenario, demand) = (file.Scenario, file.Demand);
        var (timeline, moves, periods) = (scenario.Timeline, new MoveTable(scenario), Periods.Of(scenario, demand));
        var sites = scenario
            .Sites.WithDemand.Select(index =>
            {
                var (site, observed) = (scenario.Sites[index], demand.Observed(index).ToList());
                var capacity = site.Capacity(0);
                return new
                {
                    site.Id,
                    Lat = site.Position.Latitude,
                    Lon = site.Position.Longitude,
                    Capacity = capacity,
                    TotalDemand = observed.Sum(),
                    Peak = observed.DefaultIfEmpty().Max(),
                    Missing = demand.Length - observed.Count,
                    Overloaded = (double)observed.Count(value => value > capacity) / Math.Max(1, observed.Count),
                };
            })
            .ToList();
        var summary = new
        {
            Sites = sites.Count,
            Depots = scenario.Sites.Count - sites.Count,
            scenario.Fleet.Units,
            Steps = demand.Length,
            StepMinutes = timeline.StepLength.TotalMinutes,
            TimeZone = timeline.Zone.Id,
            From = timeline.Iso(demand.Start),
            To = timeline.Iso(demand.End),
            TrainUntil = timeline.Iso(periods.TrainUntil),
            TestFrom = timeline.Iso(periods.TestFrom),
            Missing = sites.Sum(site => (long)site.Missing),
            TotalDemand = sites.Sum(site => site.TotalDemand),
            Horizon = scenario.HorizonSteps(moves),
            LongestMoveSteps = moves.Longest,
            BySite = sites,
            file.Notes,
        };

        call.Print(
            () => summary,
            () =>
            {
                var terminal = call.Terminal;
                terminal.Line($"{Count(summary.Sites, "site")}, {Count(summary.Depots, "depot")} and {Count(summary.Units, "unit")}.");
                terminal.Line(
                    $"{Count(demand.Length, "step")} of {Span(timeline.StepLength)}, from {timeline.Local(demand.Start)} to {timeline.Local(demand.End)} ({timeline.Zone.Id})."
                );
                terminal.Line($"Total demand is {Money(summary.TotalDemand)}, and {Count(summary.Missing, "site-step")} are missing.");
                terminal.Line(
                    $"Training ends at {timeline.Local(periods.TrainUntil)}, and the test period starts at {timeline.Local(periods.TestFrom)}."
                );
                terminal.Line(
                    $"The longest move takes {Count(moves.Longest, "step")} ({Span(timeline.StepLength * moves.Longest)}), and the horizon is {Count(summary.Horizon, "step")}."
                );
                terminal.Table(
                    new(
                        ["Site", "Capacity", "Peak", "Overloaded", "Missing"],
                        [
                            .. sites
                                .OrderByDescending(site => site.Overloaded)
                                .Take(MostSitesListed)
                                .Select(site =>
                                    new[]
                                    {
                                        site.Id,
                                        Number(site.Capacity),
                                        Number(site.Peak),
                                        Percent(site.Overloaded, 1),
                                        Number(site.Missing),
                                    }
                                ),
                        ]
                    )
                );
                foreach (
                    var note in file.Notes.Concat(
                        sites.Count > MostSitesListed ? [$"These are the {MostSitesListed} most overloaded sites. --json lists all."] : []
                    )
                )
                    terminal.Line(note);
            }
        );
    }
}
