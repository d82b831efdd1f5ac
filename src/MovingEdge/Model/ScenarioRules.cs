namespace MovingEdge.Model;

/// <summary>What makes a scenario usable. Each problem names its key in the scenario file.</summary>
internal static class ScenarioRules
{
    public static Scenario Checked(this Scenario scenario)
    {
        string[] problems = [.. Problems(scenario).Take(20).Select(problem => $"{problem.Key}: {problem.Text}")];
        return problems.Length == 0 ? scenario : throw new BadInputException(problems);
    }

    public static IEnumerable<(string Key, string Text)> Problems(Scenario scenario)
    {
        var (timeline, sites, fleet, costs, sla) = scenario;
        if (timeline.StepLength < Limits.ShortestStep || timeline.StepLength > Limits.LongestStep)
            return [("step", $"found {Wording.Span(timeline.StepLength)}, expected a step from 1m to 1d.")];

        var longest = Math.Min(scenario.LongestHorizon, Limits.PlanNodes / Math.Max(1, sites.Count));
        (string Key, bool Holds, string Text)[] rules =
        [
            ("sites", sites.Count <= Limits.Sites, $"found {sites.Count} sites, and the limit is {Limits.Sites}. Split the region."),
            ("sites", sites.WithDemand.Any(), "there is no site with demand. List at least one."),
            (
                "horizon",
                scenario.Horizon is null || (scenario.Horizon >= 1 && scenario.Horizon <= longest),
                $"found {scenario.Horizon}, expected 1 to {longest} steps. The limits are two days, and {Wording.Number(Limits.PlanNodes)} sites × steps."
            ),
            ("fleet.units", fleet.Units is >= 0 and <= Limits.Units, $"found {fleet.Units}, expected 0 to the limit of {Limits.Units}."),
            (
                "fleet.speed_kmh",
                fleet.DriveTimes is not null || (fleet.SpeedKmh > 0 && double.IsFinite(fleet.SpeedKmh)),
                $"found {fleet.SpeedKmh}, expected a speed above 0, or a table of drive times in 'travel'."
            ),
            (
                "travel",
                fleet.DriveTimes is not { } times || (times.GetLength(0) == sites.Count && times.GetLength(1) == sites.Count),
                "expected a row and a column for each site."
            ),
            ("fleet.setup", fleet.Setup >= Duration.Zero, "expected a duration of zero or more."),
            ("fleet.teardown", fleet.Teardown >= Duration.Zero, "expected a duration of zero or more."),
            (
                "sla.epsilon",
                sla.Epsilon is > 0 and < 1,
                $"found {sla.Epsilon}, expected a share between 0 and 1, such as 0.05 for 95% availability."
            ),
            ("periods.test_from", !(scenario.TestFrom < scenario.TrainUntil), "it is before train_until. Train first, then test."),
            Amount("costs.operational", costs.Operational),
            Amount("costs.transit", costs.Transit),
            Amount("costs.idle", costs.Idle),
            Amount("costs.move", costs.Move),
            Amount("sla.penalty", sla.Penalty),
            Amount("sla.max_latency_loss", sla.MaxLatencyLoss),
        ];
        return rules
            .Where(rule => !rule.Holds)
            .Select(rule => (rule.Key, rule.Text))
            .Concat(sites.SelectMany(SiteProblems).Select(text => ("sites", text)))
            .Concat(scenario.Events.Select(known => EventProblem(known, sites)).OfType<string>().Select(text => ("events", text)));
    }

    public static string? EventProblem(KnownEvent known, SiteList sites) =>
        sites.IndexOf(known.Site) is var site && (site < 0 || sites[site].IsDepot)
            ? $"'{known.Site}' is not a site with demand. Use an id from the sites table."
        : known.Until <= known.From ? $"the event at '{known.Site}' ends before it starts. Put 'until' after 'from'."
        : !IsAmount(known.Add) || !IsAmount(known.Multiply) ? $"the event at '{known.Site}' needs 'add' and 'multiply' of zero or more."
        : null;

    public static IEnumerable<string> SiteProblems(Site site)
    {
        if (site.Bays < 0)
            yield return $"site '{site.Id}' has {site.Bays} bays. Give zero or more.";
        if (!(Math.Abs(site.Position.Latitude) <= 90 && Math.Abs(site.Position.Longitude) <= 180))
            yield return $"site '{site.Id}' is off the globe. Give a latitude within ±90 and a longitude within ±180.";
        if (!site.IsDepot && site.Resources.All(resource => resource.PerDemand == 0))
            yield return $"no resource of site '{site.Id}' limits its demand. Give one a per_demand above 0.";
        foreach (var resource in site.Resources)
        {
            if (!new[] { resource.Site, resource.Unit, resource.Base, resource.PerDemand, resource.LatencyWeight }.All(IsAmount))
                yield return $"{resource.Name} at site '{site.Id}' has a negative or endless figure. Give figures from 0 to 1e15.";
            else if (resource.Site < resource.Base)
                yield return $"site '{site.Id}' has {resource.Site} of {resource.Name}, less than its base use of {resource.Base}. Raise 'site' or lower 'base'.";
        }
    }

    private static bool IsAmount(double value) => value is >= 0 and <= Limits.Magnitude;

    private static (string, bool, string) Amount(string key, double value) =>
        (key, IsAmount(value), $"found {value}, expected a figure from 0 to 1e15.");
}
