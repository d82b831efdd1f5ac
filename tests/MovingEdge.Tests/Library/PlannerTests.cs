using Microsoft.Extensions.Time.Testing;

namespace MovingEdge.Tests.Library;

public sealed class PlannerTests
{
    private static readonly Step Now = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Single_unit_planner_equals_brute_force(bool withRules) =>
        Seeded.Check(300, random => AssertOptimal(random, new UnitByUnitPlanner(), 1, withRules));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Fleet_planner_equals_brute_force_and_proves_it(bool withRules)
    {
        var nonConcave = 0;
        Seeded.Check(
            250,
            random =>
            {
                var plan = AssertOptimal(random, new FleetPlanner(), random.Next(2, 4), withRules);
                Assert.Equal(0, plan?.Gap ?? 0);
                nonConcave +=
                    plan?.Problem is { } problem
                    && Enumerable
                        .Range(0, 6)
                        .Any(node => problem.Gain(node / 2, node % 2, 2) > (2 * problem.Gain(node / 2, node % 2, 1)) + 1e-9)
                        ? 1
                        : 0;
            }
        );
        Assert.InRange(nonConcave, 10, 250);
    }

    [Fact]
    public void Shortcuts_for_straight_lines_find_what_a_table_of_the_same_times_does() =>
        Seeded.Check(
            300,
            random =>
            {
                var (scenario, demand, fleet) = Cases.Any(random, 7, 2, 14, horizon: random.Next(3, 9), withRules: random.Next(2) == 0);
                Site[] sites =
                [
                    .. scenario.Sites.Select(site => site with { Position = new(45 + (random.NextDouble() / 2), 9 + random.NextDouble()) }),
                ];
                var minutes = new double[7, 7];
                for (var pair = 0; pair < 49; pair++)
                    minutes[pair / 7, pair % 7] = 2 * sites[pair / 7].Position.KilometresTo(sites[pair % 7].Position);
                var tabled = scenario with { Sites = new(sites), Fleet = scenario.Fleet with { DriveTimes = minutes } };
                if (Decide(tabled, demand, fleet, new FleetPlanner()) is not { } expected)
                    return;
                var plan = Decide(tabled with { Fleet = tabled.Fleet with { DriveTimes = null } }, demand, fleet, new FleetPlanner())!;
                Assert.Equal(expected.Problem.ValueOf(expected.Routes), plan.Problem.ValueOf(plan.Routes), 1e-4);

                double[] prices =
                [
                    .. Enumerable
                        .Range(0, plan.Problem.Nodes)
                        .Select(_ => random.Next(9) == 0 ? RouteSearch.Forbidden : random.Pick(0, 0, 90 * random.NextDouble())),
                ];
                var (slow, quick) = (new RouteSearch(expected.Problem).Sweep(prices), new RouteSearch(plan.Problem).Sweep(prices));
                for (var node = 7; node < prices.Length; node++)
                    Assert.Equal(slow.ToGo(node % 7, node / 7), quick.ToGo(node % 7, node / 7), 1e-6);
            }
        );

    [Fact]
    public void Price_descent_closes_most_of_the_gap_and_never_passes_the_optimum()
    {
        double before = 0,
            after = 0;
        Seeded.Check(
            120,
            random =>
            {
                var (scenario, demand, fleet) = Cases.Any(random, 5, 2, 48, horizon: 40, withRules: true);
                if (Decide(scenario, demand, fleet, new FleetPlanner()) is not { } plan || !plan.Problem.Units.Any(unit => unit.IsBound))
                    return;
                var (solver, pricing) = (Solver(plan, demand, fleet), new Pricing(plan.Problem));
                var (best, descent) = (
                    solver.Best() - solver.WithoutFleet() + plan.Problem.RestingCost,
                    new PriceDescent(plan.Problem, pricing, pricing.Opening)
                );
                Assert.Equal(best, plan.Problem.ValueOf(plan.Routes), 1e-2);
                while (descent.Advance(best))
                    Assert.True(descent.Bound >= best - 1e-6);
                // Prices cannot express gains that grow with a further unit, nor the bay of a unit that goes out of service.
                if (scenario.Sla.MaxLatencyLoss == 0 && fleet.Units.All(unit => unit.Outages.IsEmpty))
                    (before, after) = (before + pricing.Bound(pricing.Opening) - best, after + descent.Bound - best);
            }
        );
        Assert.InRange(after / before, -1e-6, 0.2);
    }

    [Fact]
    public void Stated_gains_match_solving_again_with_the_choice_forced() =>
        Seeded.Check(
            80,
            random =>
            {
                var (scenario, demand, fleet) = Cases.Any(random, 3, 2, 12, horizon: 5, withRules: true);
                if (Decide(scenario, demand, fleet, new FleetPlanner()) is not { } plan)
                    return;
                double Best(int unit, Func<int, bool> allowed) =>
                    Solver(plan, demand, fleet, (other, site) => other != unit || allowed(site)).Best();
                foreach (var (unit, (order, reason)) in plan.Orders.Zip(plan.Reasons).Index())
                {
                    var best = Best(unit, _ => true);
                    Assert.Equal(
                        best - Best(unit, site => scenario.Sites[site].Id != order.Site),
                        reason.Gain ?? double.PositiveInfinity,
                        1e-4
                    );
                    foreach (var (site, place) in scenario.Sites.Index())
                        Assert.Equal(
                            best - Best(unit, forced => forced == site),
                            plan.WhatIf(order.Unit, place.Id).Cost ?? double.PositiveInfinity,
                            1e-4
                        );
                    Assert.Equal(
                        reason.Gain,
                        reason.Alternative is { } other ? plan.WhatIf(order.Unit, other).Cost : null,
                        (a, b) => !(Math.Abs(a - b ?? 0) > 1e-4)
                    );
                }
            }
        );

    [Fact]
    public void Gap_of_the_unit_by_unit_plan_covers_its_true_shortfall() =>
        Seeded.Check(
            100,
            random =>
            {
                var (scenario, demand, fleet) = Cases.Any(random, 3, 3, 8, horizon: 4, withRules: false);
                var plan = Decide(scenario, demand, fleet, new UnitByUnitPlanner(largestGainFirst: random.Next(2) == 0))!;
                var (solver, problem) = (Solver(plan, demand, fleet), plan.Problem);
                Assert.Equal(
                    FleetPlanner.Gap(problem, problem.ValueOf(plan.Routes), solver.Best() - solver.WithoutFleet() + problem.RestingCost),
                    plan.Gap,
                    1e-5
                );
            }
        );

    [Fact]
    public void Out_of_time_it_returns_the_unit_by_unit_plan_with_a_true_bound()
    {
        var (scenario, demand) = new SyntheticCity(Sites: 60, Units: 12, Days: 3) { TestDays = 1 }.Build();
        var problem = new Dispatcher(scenario, Cases.Knowing(demand))
            .Decide(demand.Before(new(250)), FleetState.AtBusiestSites(scenario, demand))
            .Problem;
        var hurried = new FleetPlanner(new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(2) }, TimeSpan.FromSeconds(1)).Solve(
            problem
        );
        var (greedy, best) = (
            problem.ValueOf(new UnitByUnitPlanner().Solve(problem).Routes),
            problem.ValueOf(new FleetPlanner().Solve(problem).Routes)
        );
        Assert.InRange(problem.ValueOf(hurried.Routes), greedy, Math.BitDecrement(best));
        Assert.True(greedy < best && best <= hurried.Bound);
    }

    [Fact]
    public void Early_start_is_put_off_until_the_unit_is_needed()
    {
        var problem = Decide(
            Cases.Plain(2, 1),
            Cases.Demand(12, 2, (step, site) => step > 4 ? 190 * site : 0),
            Cases.At("a"),
            new FleetPlanner()
        )!.Problem;
        Assert.Equal(4, LateStarts.Of(problem, [new([problem.MoveAt(0, 0, 1)!.Value])])[0].Moves[0].Arrival);
    }

    [Fact]
    public void Units_never_swap_places_for_nothing_even_when_moving_is_free()
    {
        var (scenario, demand) = (Cases.Plain(3, 3) with { Costs = new(0, 0, 0) }, Cases.Demand(12, 3, (step, _) => step > 4 ? 150 : 0));
        Assert.All(Decide(scenario, demand, Cases.At("c", "a", "b"), new FleetPlanner())!.Routes, route => Assert.Empty(route.Moves));
    }

    [Fact]
    public void No_second_unit_is_sent_after_one_in_transit()
    {
        var fleet = new FleetState([new("1", "a"), new("2", "b") { Arrives = Cases.Hour(3) }]);
        var plan = Decide(Cases.Plain(2, 2, moveSteps: 2), Cases.Demand(12, 2, (_, site) => 190 * site), fleet, new UnitByUnitPlanner())!;
        Assert.Equal([Mode.Idle, Mode.Transit], plan.Orders.Select(order => order.Mode));
    }

    [Fact]
    public void Move_longer_than_the_horizon_can_still_pay()
    {
        var (scenario, demand) = (Cases.Plain(2, 1, moveSteps: 9, horizon: 3), Cases.Demand(12, 2, (_, site) => 190 * site));
        Assert.Equal(
            Cases.Hour(10),
            new Dispatcher(scenario, Cases.Knowing(demand)).Decide(demand.Before(Now), Cases.At("a")).Orders[0].Arrives
        );
    }

    [Fact]
    public void Planner_that_breaks_a_rule_is_caught() =>
        Assert.Throws<InvalidOperationException>(() =>
            Decide(Cases.Plain(2, 1, moveSteps: 3), Cases.Demand(9, 2, (_, _) => 1), Cases.At("a"), new Teleporter())
        );

    [Fact]
    public void Longest_move_in_a_large_region_is_that_of_the_farthest_pair()
    {
        var (scenario, _) = new SyntheticCity(Sites: 1_100, Days: 1, StepMinutes: 60) { TestDays = 0 }.Build();
        scenario = scenario with { Fleet = new(1, SpeedKmh: 0.7) };
        var farthest = scenario.Sites.Max(from => scenario.Sites.Max(to => from.Position.KilometresTo(to.Position)));
        Assert.Equal((int)Math.Ceiling(farthest / 0.7), new MoveTable(scenario).Longest);
        Assert.Equal(111.195, new GeoPoint(45, 9).KilometresTo(new(46, 9)), 1e-3);
    }

    private static Plan? Decide(Scenario scenario, DemandHistory demand, FleetState fleet, IPlanner planner)
    {
        try
        {
            return new Dispatcher(scenario, Cases.Knowing(demand, planner) with { Discount = 0.8, ValuesHorizonEnd = false }).Decide(
                demand.Before(Now),
                fleet
            );
        }
        catch (RuleConflictException)
        {
            var anyway = new BruteForce(scenario, demand, fleet, Now, 9, _ => 0) { LastArrival = scenario.Horizon - 1 };
            Assert.Equal(double.NegativeInfinity, anyway.Best());
            return null;
        }
    }

    private static BruteForce Solver(Plan plan, DemandHistory demand, FleetState fleet, Func<int, int, bool>? mayOpen = null) =>
        new(plan.Problem.Scenario, demand, fleet, Now, plan.Problem.Length, lead => lead < plan.Horizon ? Math.Pow(0.8, lead) : 0)
        {
            LastArrival = plan.Problem.Length - 1,
            MayOpen = mayOpen ?? ((_, _) => true),
        };

    private static Plan? AssertOptimal(Random random, IPlanner planner, int units, bool withRules)
    {
        var (scenario, demand, fleet) = Cases.Any(
            random,
            sites: units == 3 ? 3 : 4,
            units,
            steps: 12,
            horizon: random.Next(2, 6),
            withRules
        );
        if (Decide(scenario, demand, fleet, planner) is not { } plan)
            return null;
        var solver = Solver(plan, demand, fleet);
        Assert.Equal(solver.Best(), solver.WithoutFleet() + plan.Problem.ValueOf(plan.Routes) - plan.Problem.RestingCost, 1e-4);
        return plan;
    }

    private sealed class Teleporter : IPlanner
    {
        public Schedule Solve(PlanningProblem problem) => new([new([new(0, 0, 1, Steps: 1)])]);
    }
}
