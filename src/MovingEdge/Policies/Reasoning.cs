using static MovingEdge.Model.Wording;

namespace MovingEdge.Policies;

/// <summary>Puts a plan's numbers into a dispatcher's words.</summary>
internal static class Reasoning
{
    private const double Negligible = 0.005;

    public static Reason For(Plan plan, int index)
    {
        var (problem, unit, route) = (plan.Problem, plan.Problem.Units[index], plan.Routes[index]);
        if (unit.Lead == 0 && unit.IsOutOfService(0))
            return new($"Out of service at {Id(plan, unit.Site)}.");

        var (meets, risk) = Overload(plan, index);
        var alternative = plan.Alternatives.Rule is null && Forbids(plan, unit, null) is null ? plan.Alternatives.BestOther(index) : null;
        var comparison = (plan.Alternatives.Rule, alternative) switch
        {
            _ when unit.Lead > 0 => null,
            ({ } rule, _) => $"{char.ToUpperInvariant(rule[0])}{rule[1..]}.",
            (_, var (site, loss)) when site == unit.Site && Math.Abs(loss) <= Negligible && !plan.Alternatives.HoldsOthers =>
                "Leaving later, or sending another unit, would do as well.",
            (_, var (site, loss)) => Comparison(
                site == unit.Site ? $"staying at {Id(plan, site)}" : $"driving to {Id(plan, site)} now",
                loss,
                plan.Alternatives.HoldsOthers
            ),
            _ =>
                $"It has no other choice: {Forbids(plan, unit, null) ?? Bond(plan, unit) ?? "no other site has a road and a free bay in time"}.",
        };
        var action = (unit.Lead, route.Opening, plan.Orders[index].Mode) switch
        {
            ( > 0, _, _) => $"On its way to {Id(plan, unit.Site)}, ready at {Clock(plan, unit.Lead)}.",
            (_, { } move, _) => $"Drive from {Id(plan, move.From)} to {Id(plan, move.To)}, ready at {Clock(plan, move.Arrival)}.",
            (_, _, Mode.Operational) =>
                $"Serve at {Id(plan, unit.Site)}, which saves an expected {Number(Saving(plan, unit.Site, 0))} this step.",
            _ =>
                $"Rest at {Id(plan, unit.Site)}: serving would save {Number(Saving(plan, unit.Site, 1))} and cost {Number(problem.Scenario.Costs.Operational - problem.Scenario.Costs.Idle)} more.",
        };
        return new(string.Join(' ', new[] { action, risk, comparison }.OfType<string>()))
        {
            Meets = meets,
            Alternative = alternative is var (other, _) ? Id(plan, other) : null,
            Gain = alternative?.Loss,
        };
    }

    public static WhatIf WhatIf(Plan plan, string unitName, string siteId)
    {
        var (units, site) = (plan.Problem.Units, plan.Problem.Scenario.Sites.Require(siteId, "The question"));
        var index = units.Select(unit => unit.Name).ToList().IndexOf(unitName);
        if (index < 0)
            throw new BadInputException($"There is no unit '{unitName}'. Use one of {List(units.Select(unit => unit.Name))}.");
        if (plan.Orders[index].Site == siteId)
            return new(
                $"The plan already has unit {unitName} {(plan.Orders[index].Mode == Mode.Transit ? "heading to" : "at")} {siteId}.",
                0
            );

        var change = site == units[index].Site ? $"Keeping unit {unitName} at {siteId}" : $"Sending unit {unitName} to {siteId} now";
        var rule = Forbids(plan, units[index], site);
        return (rule is null ? plan.Alternatives.Forcing(index, site) : null) switch
        {
            null => new($"{change} is not allowed: {rule ?? Bond(plan, units[index]) ?? $"{siteId} would have no free bay for it"}.", null),
            < -Negligible and var cost => new($"{change} would gain {Money(-cost)}, which this policy's planner does not find.", cost),
            var cost => new($"{change} would cost {Money(Math.Max(0, cost.Value))} against this plan.", cost),
        };
    }

    /// <summary>The first likely overload at the unit's next stop, as it would be without the unit.</summary>
    private static (SiteRisk?, string?) Overload(Plan plan, int index)
    {
        var stays = plan.Routes[index].Stays(plan.Problem.Units[index], plan.Problem.Length).ToList();
        var chances = stays
            .TakeWhile((stay, i) => stay == (stays[0].Site, stays[0].Lead + i))
            .Select(stay => (stay.Site, stay.Lead, Serving: plan.Serving(stay.Site, stay.Lead)))
            .Where(stay => stay.Serving > 0 && (stay.Lead > 0 || plan.Orders[index].Mode == Mode.Operational))
            .Select(stay =>
                (
                    stay.Site,
                    stay.Lead,
                    With: plan.ChanceOfOverload(stay.Site, stay.Lead, stay.Serving),
                    Without: plan.ChanceOfOverload(stay.Site, stay.Lead, stay.Serving - 1)
                )
            )
            .Where(stay => stay.Without >= Negligible)
            .ToList();
        if (chances.Count == 0)
        {
            var next = plan.Routes[index].Moves.FirstOrDefault(move => move.Lead > 0);
            return (null, next.Steps > 0 ? $"It is due to leave for {Id(plan, next.To)} at {Clock(plan, next.Lead)}." : null);
        }

        var peak = chances.Max(stay => stay.Without);
        var (site, lead, with, without) = chances.First(stay => stay.Without >= 0.8 * peak);
        return (
            new(Id(plan, site), plan.Step + lead, without, without > plan.Problem.Scenario.Sla.Epsilon),
            $"Overload at {Id(plan, site)} at {Clock(plan, lead)} is {Percent(without)} likely without it, {Percent(with)} with it."
        );
    }

    private static string Comparison(string other, double loss, bool holdsOthers) =>
        loss switch
        {
            > Negligible => $"Gains {Money(loss)} over the best alternative, {other}",
            < -Negligible => $"This plan is not the optimum, and leaves {Money(-loss)} to be gained by {other}",
            _ => $"Ties with {other}",
        } + (holdsOthers ? ", if the other units keep their routes." : ".");

    /// <summary>The plain rule that forbids a first order naming the site, or with null any move.</summary>
    private static string? Forbids(Plan plan, UnitStart unit, int? site) =>
        site switch
        {
            _ when unit.Lead > 0 => $"it is in transit to {Id(plan, unit.Site)} until {Clock(plan, unit.Lead)} and cannot be redirected",
            { } to when plan.Problem.Scenario.Sites[to].Bays == 0 => $"{Id(plan, to)} has no bay",
            _ when site == unit.Site => null,
            _ when unit.IsOutOfService(0) => "it is out of service",
            _ when unit.PinnedTo(0) is { } pin => $"it is pinned to {Id(plan, pin)}",
            _ when !plan.Problem.MayDepart(0) => $"no move may start at {Clock(plan, 0)}",
            { } to when plan.Problem.Moves[unit.Site, to] == MoveTable.Unreachable =>
                $"{Id(plan, to)} is unreachable from {Id(plan, unit.Site)}",
            { } to when plan.Problem.Moves[unit.Site, to] > 3 * plan.Problem.Scenario.LongestHorizon => "the move is longer than any plan",
            { } to when unit.MayOpen?.Invoke(to) == false => "a dispatcher rejected that move",
            _ => null,
        };

    /// <summary>The pin or outage that lies ahead of a unit.</summary>
    private static string? Bond(Plan plan, UnitStart unit) =>
        unit.NextHold(0) is var lead && lead == int.MaxValue ? null
        : unit.PinnedTo(lead) is { } site ? $"it is pinned to {Id(plan, site)} from {Clock(plan, lead)}"
        : $"it goes out of service at {Clock(plan, lead)}";

    /// <summary>What the last serving unit saves a site now, or with <paramref name="more"/> = 1 the next one.</summary>
    private static double Saving(Plan plan, int site, int more)
    {
        var serving = plan.Serving(site, 0) + more;
        return plan.Problem.Gains.SiteValue(site, 0, serving) - plan.Problem.Gains.SiteValue(site, 0, serving - 1);
    }

    private static string Id(Plan plan, int site) => plan.Problem.Scenario.Sites[site].Id;

    private static string Clock(Plan plan, int lead)
    {
        var timeline = plan.Problem.Scenario.Timeline;
        return lead < timeline.StepsPerDay / 2 ? timeline.Clock(plan.Step + lead) : timeline.Local(plan.Step + lead);
    }
}
