using MovingEdge.Neural;

namespace MovingEdge.Policies;

/// <summary>
/// Synchronous advantage actor-critic: several copies of the simulator step together through one period. A unit is rewarded with
/// what it alone added to the profit. The reward is shaped by what a unit would earn by holding its site, which leaves the best policy
/// as it is (Ng et al., 1999) and takes most of demand's noise out of the advantages.
/// </summary>
internal sealed class AgentTraining
{
    public const string Kind = "a2c";

    private const int Copies = 8,
        RolloutSteps = 16,
        RolloutsPerEpoch = 200;
    private const float Discount = 0.9f;

    private readonly Scenario scenario;
    private readonly DemandHistory period;
    private readonly FleetState start;
    private readonly AgentView view;
    private readonly float[][] outlooks;
    private readonly double[,] holding;
    private readonly double typicalReward;

    public AgentTraining(Scenario scenario, DemandHistory period, IEnumerable<Forecast> forecasts, FleetState start)
    {
        (this.scenario, this.period, this.start, view) = (scenario, period, start, new(scenario, scenario.HorizonSteps()));
        (outlooks, holding) = ([.. forecasts.Select(view.Outlook)], new double[period.Length + 1, scenario.Sites.Count]);
        for (var step = period.Length - 1; step >= 0; step--)
        {
            for (var site = 0; site < scenario.Sites.Count; site++)
                holding[step, site] =
                    Added(period.Start + step, site, 1) - scenario.Costs.Operational + (Discount * holding[step + 1, site]);
        }
        typicalReward =
            1e-9
            + scenario.Costs.Transit
            - period.Start.Until(period.End).Average(step => Score.Of(scenario, period.Row(step), []).Profit / scenario.Sites.Count);
    }

    /// <summary>Returns the actor that earned most on the period, after any epoch.</summary>
    public TrainedModel Train(int epochs, Random random, Action<double> progress)
    {
        // Starting with a leaning toward serving spares it thousands of steps of aimless driving.
        var parameters = Mlp.Initial(view.Shape, random);
        parameters[^2] += MathF.Log(scenario.Sites.Count);
        var learner = new ActorCritic(view.Shape, parameters, Math.Max(1, Copies * RolloutSteps * start.Units.Length), random);
        var copies = Enumerable
            .Range(0, Copies)
            .Select(copy => (Now: period.Start + (copy * period.Length / Copies), Fleet: start))
            .ToArray();

        var best = (Profit: double.NegativeInfinity, Parameters: parameters);
        for (var epoch = 0; epoch < epochs && !start.Units.IsEmpty; epoch++)
        {
            progress((double)epoch / epochs);
            for (var rollout = 0; rollout < RolloutsPerEpoch; rollout++)
            {
                List<Experience> batch = [];
                for (var copy = 0; copy < Copies; copy++)
                    copies[copy] = Rollout(copies[copy].Now, copies[copy].Fleet, learner, random, batch);
                learner.Update(batch, 1 - (((epoch * RolloutsPerEpoch) + rollout) / (float)(epochs * RolloutsPerEpoch)));
            }
            if (GreedyProfit(learner.Actor) is var profit && profit > best.Profit)
                best = (profit, [.. parameters]);
        }
        progress(1);
        return new(Kind, view.Shape, best.Parameters);
    }

    private (Step, FleetState) Rollout(Step now, FleetState fleet, ActorCritic learner, Random random, List<Experience> batch)
    {
        var (first, units) = (batch.Count, fleet.Units.Length);
        for (var end = Step.Min(now + RolloutSteps, period.End - 1); now < end; now += 1)
        {
            var orders = Orders(now, fleet, (state, allowed) => learner.Sample(state, allowed, random), batch);
            var serving = Score.Serving(scenario.Sites, orders);
            var (before, after) = (Places(now, fleet), Places(now + 1, fleet = fleet.After(orders)));
            for (var unit = 0; unit < units; unit++)
            {
                var site = after[unit].Site;
                var reward =
                    (orders[unit].Mode == Mode.Operational ? Added(now, site, serving[site]) : 0) - scenario.Costs.Of(orders[unit]);
                batch[^(units - unit)].Return = Squash(
                    (reward + (Discount * Potential(now + 1, after[unit])) - Potential(now, before[unit])) / typicalReward * (1 - Discount)
                );
            }
        }

        for (var unit = 0; unit < units; unit++)
        {
            var value = learner.Value(view.State(outlooks[now - period.Start], Places(now, fleet), unit));
            for (var i = batch.Count - units + unit; i >= first; i -= units)
                batch[i].Return = value = batch[i].Return + (Discount * value);
        }
        return now < period.End - 1 ? (now, fleet) : (period.Start, start);
    }

    /// <summary>Rewards span five orders of magnitude, so large ones count by their square root.</summary>
    private static float Squash(double reward) => (float)(Math.Sign(reward) * (Math.Sqrt(1 + (4 * Math.Abs(reward))) - 1) / 2);

    /// <summary>What the last of so many serving units adds to a site's profit.</summary>
    private double Added(Step now, int site, int units) =>
        Score.OfSite(scenario.Sites[site], scenario.Sla, period[now, site], units).Profit
        - Score.OfSite(scenario.Sites[site], scenario.Sla, period[now, site], units - 1).Profit;

    private double Potential(Step now, (int Site, int Lead) place) =>
        Math.Pow(Discount, place.Lead) * holding[Math.Min(period.Length, now + place.Lead - period.Start), place.Site];

    private double GreedyProfit(Mlp actor)
    {
        var (fleet, profit) = (start, 0.0);
        foreach (var now in period.Start.Until(period.End))
        {
            var orders = Orders(now, fleet, (state, allowed) => AgentPlanner.MostLikely(actor, state, allowed));
            (fleet, profit) = (fleet.After(orders), profit + Score.Of(scenario, period.Row(now), orders).Profit);
        }
        return profit;
    }

    private Order[] Orders(Step now, FleetState fleet, Func<float[], bool[], int> choose, List<Experience>? seen = null)
    {
        var places = Places(now, fleet);
        var actions = view.Act(outlooks[now - period.Start], places, now, choose, seen);
        return
        [
            .. fleet.Units.Select(
                (unit, i) =>
                    places[i].Lead > 0
                        ? new Order(unit.Name, Mode.Transit, scenario.Sites[places[i].Site].Id)
                        {
                            Departs = actions[i] >= 0,
                            Arrives = scenario.Timeline.StartOf(now + places[i].Lead),
                        }
                        : new Order(unit.Name, actions[i] == view.Serve ? Mode.Operational : Mode.Idle, unit.Site)
            ),
        ];
    }

    private (int Site, int Lead)[] Places(Step now, FleetState fleet) =>
        [.. fleet.Units.Select(unit => UnitStart.Unbound(unit, scenario, now)).Select(unit => (unit.Site, unit.Lead))];
}
