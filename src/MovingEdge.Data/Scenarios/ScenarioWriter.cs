namespace MovingEdge.Data.Scenarios;

/// <summary>Writes a generated scenario in the short form, with its two tables.</summary>
internal static class ScenarioWriter
{
    /// <summary>Returns the scenario's path.</summary>
    public static string Write(string folder, Scenario scenario, DemandHistory demand, string comment)
    {
        var ((timeline, sites, fleet, costs, sla), periods) = (scenario, Periods.Of(scenario, demand));
        Csv.Write(
            Path.Combine(folder, "sites.csv"),
            ["id", "lat", "lon", "capacity"],
            sites.Select(site => new object[] { site.Id, site.Position.Latitude, site.Position.Longitude, site.Capacity(0) })
        );
        Csv.Write(
            Path.Combine(folder, "demand.csv"),
            ["time", .. sites.Select(site => site.Id)],
            demand.Start.Until(demand.End).Select(step => demand.Row(step).ToArray().Cast<object>().Prepend(timeline.Iso(step)))
        );

        var path = Path.Combine(folder, "scenario.toml");
        AtomicFile.WriteText(
            path,
            FormattableString.Invariant(
                $"""
                # {comment}
                time_zone = "{timeline.Zone.Id}"
                step = "{Wording.Span(timeline.StepLength)}"
                horizon = {scenario.HorizonSteps()}
                demand = "demand.csv"
                sites = "sites.csv"

                [periods]
                train_until = {timeline.Iso(periods.TrainUntil)}
                test_from = {timeline.Iso(periods.TestFrom)}

                [fleet]
                units = {fleet.Units}
                capacity = {sites[0].Resources[0].Unit}
                speed_kmh = {fleet.SpeedKmh}
                setup = "{Wording.Span(fleet.Setup)}"
                teardown = "{Wording.Span(fleet.Teardown)}"

                [costs]
                operational = {costs.Operational}
                transit = {costs.Transit}
                idle = {costs.Idle}

                [sla]
                epsilon = {sla.Epsilon}
                penalty = {sla.Penalty}

                """
            )
        );
        return path;
    }
}
