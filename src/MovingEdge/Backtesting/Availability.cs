namespace MovingEdge.Backtesting;

/// <summary>How often a site was overloaded, among the steps that it has data for.</summary>
internal sealed record Availability(string Site, int Violations, int Steps)
{
    public double Share => Steps == 0 ? 1 : 1 - ((double)Violations / Steps);

    public bool Meets(Sla sla) => Violations <= (sla.Epsilon * Steps) + 1e-9;

    public static Availability[] Of(Scenario scenario, DemandHistory period, PolicyResult policy)
    {
        var (sites, violations) = (scenario.Sites, new int[scenario.Sites.Count]);
        foreach (var (step, orders) in period.Start.Until(period.End).Zip(policy.Orders))
        {
            var serving = Score.Serving(sites, orders);
            for (var site = 0; site < sites.Count; site++)
                violations[site] += period[step, site] > sites[site].Capacity(serving[site]) ? 1 : 0;
        }
        return [.. sites.WithDemand.Select(site => new Availability(sites[site].Id, violations[site], period.Observed(site).Count()))];
    }
}
