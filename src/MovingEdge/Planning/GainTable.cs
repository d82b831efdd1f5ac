namespace MovingEdge.Planning;

/// <summary>
/// What parked units gain at each site and lead over resting there, undiscounted. With z of them serving, that is the paper's
/// (Uᶻ − Pᶻ) − (U⁰ − P⁰) less the extra cost of running. Entries are worked out when first asked for.
/// </summary>
internal sealed class GainTable(Scenario scenario, Forecast forecast, IRiskMeasure risk, int units)
{
    private static readonly double[] Nothing = [0];

    private readonly double[]?[] ladders = new double[]?[forecast.SiteCount * forecast.Horizon];

    /// <summary>U − P: the mean utility over the forecast, less the penalty on the risk measure's excess.</summary>
    public double SiteValue(int site, int lead, int serving)
    {
        var (place, demand, sla) = (scenario.Sites[site], forecast[site, lead], scenario.Sla);
        if (place.IsDepot || double.IsNaN(demand.Mean))
            return 0;
        var utility = 0.0;
        for (var i = 0; sla.MaxLatencyLoss > 0 && i < demand.Values.Length; i++)
            utility += demand.Weights[i] * place.Utility(demand.Values[i], serving, sla.MaxLatencyLoss);
        var excess = risk.Excess(demand, place, serving);
        return double.IsFinite(excess)
            ? utility - (sla.Penalty * Math.Max(0, excess))
            : throw new InvalidOperationException($"The risk measure gave {excess} for site '{place.Id}'.");
    }

    /// <summary>The gain of 0, 1, … parked units, of which the best number serve. It ends where further units add nothing.</summary>
    public double[] Ladder(int site, int lead) => ladders[(lead * forecast.SiteCount) + site] ??= Climb(site, lead);

    /// <summary>How many of the parked units should serve: the fewest that earn the most.</summary>
    public int Serving(int site, int lead, int parked)
    {
        var ladder = Ladder(site, lead);
        return Array.IndexOf(ladder, ladder[Math.Min(parked, ladder.Length - 1)]);
    }

    private double[] Climb(int site, int lead)
    {
        if (lead > 0 && forecast[site, lead] == forecast[site, lead - 1] && ladders[((lead - 1) * forecast.SiteCount) + site] is { } same)
            return same;

        var (running, most) = (scenario.Costs.Operational - scenario.Costs.Idle, Math.Min(units, scenario.Sites[site].Bays));
        Span<double> ladder = stackalloc double[most + 1];
        var (without, top) = (SiteValue(site, lead, 0), 0);

        // A site's value is at most zero, so once it loses less than a unit costs to run, no further unit can pay.
        for (var (serving, value) = (1, without); serving <= most && -value > running; serving++)
        {
            value = SiteValue(site, lead, serving);
            ladder[serving] = Math.Max(ladder[serving - 1], value - without - (running * serving));
            top = ladder[serving] > ladder[top] ? serving : top;
        }
        return top == 0 ? Nothing : [.. ladder[..(top + 1)]];
    }
}
