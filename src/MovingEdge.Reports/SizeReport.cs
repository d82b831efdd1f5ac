using static MovingEdge.Model.Wording;

namespace MovingEdge.Reports;

/// <summary>Fleet sizes for a terminal, for JSON and as a page.</summary>
internal sealed class SizeReport(FleetSizing sizing, string policy)
{
    private readonly Timeline timeline = sizing.Scenario.Timeline;

    public string Context =>
        $"The policy {policy}, from {timeline.Local(sizing.Period.Start)} to {timeline.Local(sizing.Period.End)} ({timeline.Zone.Id}). Owning a unit costs {Number(sizing.DailyCost)} a day.";

    public string Answer =>
        (
            sizing.MostProfitable is { Units: > 0 } best
                ? $"A fleet of {best.Units} pays best{(best == sizing.Sizes[^1] ? " of those tried" : "")}, saving {Number(sizing.Net(best))} a day after the cost of owning it. "
                : "No fleet pays for itself. "
        )
        + (
            sizing.SmallestForSla is { } smallest
                ? $"The smallest fleet that meets the SLA at every site has {Count(smallest.Units, "unit")}."
                : $"No fleet of up to {Count(sizing.Sizes[^1].Units, "unit")} meets the SLA at every site."
        );

    public TextTable Table =>
        new(
            ["Units", "Saving a day", "Last unit adds", "Less owning it", "Violations", "Availability", "At the worst site", "Meets SLA"],
            [
                .. sizing.Sizes.Select(size =>
                    new[]
                    {
                        $"{size.Units}",
                        Number(size.Saving),
                        size.Units == 0 ? "" : Number(size.Added),
                        size.Units == 0 ? "" : Number(size.Added - sizing.DailyCost),
                        Number(size.Result.Total.Violations),
                        Percent(size.Availability, 2),
                        $"{Percent(size.Worst.Share, 2)} ({size.Worst.Site})",
                        sizing.MeetsSla(size) ? "yes" : "no",
                    }
                ),
            ]
        )
        {
            Highlight = sizing.MostProfitable.Units,
        };

    public object Json() =>
        new
        {
            Policy = policy,
            Steps = sizing.Period.Length,
            sizing.DailyCost,
            MostProfitable = sizing.MostProfitable.Units,
            SmallestMeetingSla = sizing.SmallestForSla?.Units,
            Sizes = sizing.Sizes.Select(size => new
            {
                size.Units,
                size.Result.Profit,
                SavingPerDay = size.Saving,
                AddedPerDay = size.Added,
                NetPerDay = sizing.Net(size),
                size.Result.Total.Violations,
                size.Availability,
                WorstSite = size.Worst.Site,
                WorstSiteAvailability = size.Worst.Share,
                MeetsSla = sizing.MeetsSla(size),
            }),
        };

    public Page Page()
    {
        Series Of(string name, Func<FleetSize, double> figure, string style = "line", int skip = 0) =>
            new(
                name,
                sizing.Sizes.Skip(skip).Select(size => (object)size.Units),
                sizing.Sizes.Skip(skip).Select(size => (double?)figure(size)),
                style
            );
        return new(
            "Fleet size",
            Context,
            Answer,
            [
                new(
                    "Most profitable fleet",
                    Count(sizing.MostProfitable.Units, "unit"),
                    $"{Number(sizing.Net(sizing.MostProfitable))} a day, net"
                ),
                new(
                    "Smallest within the SLA",
                    sizing.SmallestForSla is { } smallest ? Count(smallest.Units, "unit") : "none",
                    $"{Percent(1 - sizing.Scenario.Sla.Epsilon, 1)} availability at every site"
                ),
            ],
            [
                new("Each size", "Savings are against having no fleet, after running costs.", Table),
                new(
                    "What each further unit adds",
                    "A unit is worth owning while its bar is above the line.",
                    IsHalf: true,
                    Chart: new XyChart(
                        "Unit",
                        "Per day",
                        [Of("adds", size => size.Added, "bars", 1), Of("cost of owning", _ => sizing.DailyCost, "dash", 1)]
                    )
                    {
                        XType = "category",
                    }
                ),
                new(
                    "Availability",
                    "The SLA must hold at the worst site.",
                    IsHalf: true,
                    Chart: new XyChart(
                        "Units",
                        "Availability",
                        [
                            Of("all sites", size => size.Availability),
                            Of("worst site", size => size.Worst.Share),
                            Of("SLA", _ => 1 - sizing.Scenario.Sla.Epsilon, "dash"),
                        ]
                    )
                    {
                        XType = "category",
                        YFormat = ".1~%",
                    }
                ),
            ]
        );
    }
}
