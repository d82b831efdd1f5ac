using System.Numerics.Tensors;
using MovingEdge.Neural;

namespace MovingEdge.Policies;

/// <summary><c>rl</c>: each unit takes the trained actor's most likely action.</summary>
internal sealed class AgentPlanner(Scenario scenario, TrainedModel model) : IRulePlanner
{
    private readonly AgentView view = new(scenario, scenario.HorizonSteps());
    private readonly Mlp actor = new(model.Shape, model.Parameters, batchSize: 1);
    private readonly Lock gate = new();

    public string Rule => "this is the trained actor-critic's most likely action";

    public static int MostLikely(Mlp actor, float[] state, bool[] allowed)
    {
        var chances = new float[allowed.Length];
        actor.Forward(state, chances);
        ActorCritic.Softmax(chances, allowed);
        return TensorPrimitives.IndexOfMax(chances);
    }

    public Schedule Solve(PlanningProblem problem)
    {
        int[] actions;
        lock (gate)
            actions = view.Act(
                view.Outlook(problem.Forecast),
                [.. problem.Units.Select(unit => (unit.Site, unit.Lead))],
                problem.Now,
                (state, allowed) => MostLikely(actor, state, allowed)
            );
        return Baseline.Granting(
            problem,
            [
                .. problem.Units.Zip(
                    actions,
                    (unit, action) =>
                        new Route(action >= 0 && action < view.Serve && problem.MoveAt(0, unit.Site, action) is { } move ? [move] : [])
                        {
                            Serves = action <= view.Serve,
                        }
                ),
            ]
        );
    }
}
