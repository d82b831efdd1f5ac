namespace MovingEdge.Policies;

/// <summary>A site's worst moment within the horizon, if the plan is followed.</summary>
/// <param name="Site">The site's id.</param>
/// <param name="Step">When overload is most likely.</param>
/// <param name="Chance">How likely it is then.</param>
/// <param name="BreaksSla">Whether that is more than the SLA's ε.</param>
public sealed record SiteRisk(string Site, Step Step, double Chance, bool BreaksSla);

/// <summary>One step's orders, with the tentative routes and the forecast behind them.</summary>
public sealed class Plan
{
    private readonly Occupancy occupancy;
    private readonly Lazy<double> gap;
    private readonly Lazy<ImmutableArray<Reason>> reasons;

    internal Plan(PlanningProblem problem, Schedule schedule, int horizon, Alternatives alternatives)
    {
        (Problem, Routes, Horizon, Alternatives, occupancy) = (
            problem,
            schedule.Routes,
            horizon,
            alternatives,
            Occupancy.Of(problem, schedule.Routes)
        );
        Orders = FirstOrders();
        gap = new(() =>
            problem.Units.IsEmpty ? 0 : FleetPlanner.Gap(problem, problem.ValueOf(Routes), FleetPlanner.BoundFor(problem, schedule))
        );
        reasons = new(() => [.. Orders.Select((_, unit) => Reasoning.For(this, unit))]);
    }

    /// <summary>The step that the orders are for.</summary>
    public Step Step => Problem.Now;

    /// <summary>One order for each unit, in the fleet's order.</summary>
    public ImmutableArray<Order> Orders { get; }

    /// <summary>Why each order was given. Working them out solves the problem again for each unit.</summary>
    public ImmutableArray<Reason> Reasons => reasons.Value;

    /// <summary>Each unit's route. Only its first step is ordered; the next plan may change the rest.</summary>
    public ImmutableArray<Route> Routes { get; }

    /// <summary>The demand that was planned for, with known events in it.</summary>
    public Forecast Forecast => Problem.Forecast.Resized(Horizon);

    /// <summary>Proven: no plan's gain is larger by more than this share.</summary>
    public double Gap => gap.Value;

    /// <summary>Each site's chance of overload, the highest first.</summary>
    public ImmutableArray<SiteRisk> Risks => [.. Problem.Scenario.Sites.WithDemand.Select(RiskAt).OrderByDescending(risk => risk.Chance)];

    internal PlanningProblem Problem { get; }

    internal Alternatives Alternatives { get; }

    internal int Horizon { get; }

    /// <summary>What it would cost to send a unit to a site now, or to keep it there; or the rule that forbids it.</summary>
    /// <exception cref="BadInputException">There is no such unit or site.</exception>
    public WhatIf WhatIf(string unit, string site) => Reasoning.WhatIf(this, unit, site);

    /// <summary>The units planned to serve at a site and lead.</summary>
    internal int Serving(int site, int lead) =>
        lead == 0 ? Orders.Count(order => order.Mode == Mode.Operational && order.Site == Problem.Scenario.Sites[site].Id)
        : occupancy.InService(site, lead) is var parked && (parked == 0 || Routes.Any(route => route.Serves == true)) ? parked
        : Problem.Gains.Serving(site, lead, parked);

    internal double ChanceOfOverload(int site, int lead, int serving) =>
        Problem.Forecast[site, lead].ChanceAbove(Problem.Scenario.Sites[site].Capacity(serving));

    private SiteRisk RiskAt(int site)
    {
        var (chance, lead) = Enumerable
            .Range(0, Horizon)
            .Select(lead => (Chance: ChanceOfOverload(site, lead, Serving(site, lead)), lead))
            .MaxBy(entry => entry.Chance);
        return new(Problem.Scenario.Sites[site].Id, Step + lead, chance, chance > Problem.Scenario.Sla.Epsilon);
    }

    private ImmutableArray<Order> FirstOrders()
    {
        var (sites, timeline) = (Problem.Scenario.Sites, Problem.Scenario.Timeline);
        var placed = new Dictionary<int, int>();
        return
        [
            .. Problem.Units.Zip(
                Routes,
                (unit, route) =>
                {
                    if (unit.Lead > 0)
                        return new Order(unit.Name, Mode.Transit, sites[unit.Site].Id) { Arrives = timeline.StartOf(Step + unit.Lead) };
                    if (route.Opening is { } move)
                        return new Order(unit.Name, Mode.Transit, sites[move.To].Id)
                        {
                            Departs = true,
                            Arrives = timeline.StartOf(Step + move.Steps),
                        };

                    // Where a site needs only some of its units, the first ones serve.
                    var serves =
                        !unit.IsOutOfService(0)
                        && (
                            route.Serves
                            ?? (placed[unit.Site] = placed.GetValueOrDefault(unit.Site) + 1)
                                <= Problem.Gains.Serving(unit.Site, 0, occupancy.InService(unit.Site, 0))
                        );
                    return new Order(unit.Name, serves ? Mode.Operational : Mode.Idle, sites[unit.Site].Id);
                }
            ),
        ];
    }
}
