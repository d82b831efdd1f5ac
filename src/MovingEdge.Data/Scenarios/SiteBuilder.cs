using MovingEdge.Data.Documents;
using MovingEdge.Data.Places;

namespace MovingEdge.Data.Scenarios;

/// <summary>Gives each site its resources: the scenario's, with the site's own columns on top; or in the short form, its capacity.</summary>
internal sealed class SiteBuilder
{
    private static readonly string[] Figures = ["site", "unit", "base", "per_demand", "latency_weight"];

    private readonly Findings findings;
    private readonly List<(string Name, double?[] Defaults)> resources;
    private readonly double? siteCapacity,
        unitCapacity;
    private readonly int bays;

    public SiteBuilder(Section root, Section fleet, Findings findings)
    {
        var section = root.Table("resources");
        resources = [.. section.Keys.Select(name => (name, Read(section.Table(name))))];
        (this.findings, unitCapacity, siteCapacity, bays) = (
            findings,
            fleet.Number("capacity"),
            root.Number("site_capacity"),
            root.Whole("bays") ?? int.MaxValue
        );
        if (resources.Count == 0)
            fleet.Requires(("capacity", "1500, the demand that one unit can serve; or describe [resources]"));
        else if (unitCapacity is not null || siteCapacity is not null)
            fleet.Problem("capacity", "capacities are the short form, and there are [resources] too. Keep one of the two.");
        if (unitCapacity < 0)
            fleet.Problem("capacity", $"found {unitCapacity}, expected zero or more.");
    }

    public SiteList Build(List<SiteRow> rows)
    {
        string[] known =
            resources.Count == 0
                ? [SiteTable.Capacity]
                : [.. resources.SelectMany(resource => Figures.Select(figure => $"{resource.Name}.{figure}"))];
        foreach (
            var (key, row) in rows.SelectMany(row => row.Figures.Keys.Select(key => (key, row)))
                .DistinctBy(entry => entry.key)
                .Where(entry => known.Find(entry.key) < 0)
        )
            findings.Problem(
                $"{row.Place}: the column {Findings.Quote(key)} does not fit the scenario. Remove it, or use one of {Wording.List(known, 15)}."
            );
        return new(rows.Select(Build));
    }

    private static double?[] Read(Section resource) => [.. Figures.Select(resource.Number)];

    private Site Build(SiteRow row)
    {
        double Figure(string column, double? fallback, string remedy)
        {
            if (row.Figures.TryGetValue(Columns.Key(column), out var own))
                return own;
            if (fallback is null)
                findings.Problem(
                    $"{row.Place}: site '{row.Id}' has no {column}. Give it in a column '{column}', or for all sites as {remedy} in the scenario."
                );
            return fallback ?? 1;
        }

        Resource ToResource((string Name, double?[] Defaults) resource)
        {
            double Of(int figure, double? fallback = null) =>
                Figure(
                    $"{resource.Name}.{Figures[figure]}",
                    resource.Defaults[figure] ?? fallback,
                    $"resources.{resource.Name}.{Figures[figure]}"
                );
            return new(resource.Name, Of(0), Of(1), Of(2, 0), Of(3), Of(4, 0));
        }

        var site =
            row.Kind == SiteKind.Depot ? new(row.Id, row.Position, [])
            : resources.Count == 0
                ? new(row.Id, row.Position, Figure(SiteTable.Capacity, siteCapacity, "site_capacity"), Math.Max(0, unitCapacity ?? 0))
            : new Site(row.Id, row.Position, [.. resources.Select(ToResource)]);
        site = site with { Bays = row.Bays ?? (site.IsDepot ? int.MaxValue : bays) };
        foreach (var problem in ScenarioRules.SiteProblems(site))
            findings.Problem($"{row.Place}: {problem}");
        return site;
    }
}
