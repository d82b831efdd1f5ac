using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using MovingEdge.Neural;

namespace MovingEdge.Policies;

/// <summary>Trains a catalog's networks, each on its own period, or finds them cached under a hash of their data and settings.</summary>
internal sealed class Learning(PolicyCatalog catalog)
{
    // Raise it when training changes, so that cached models are not reused.
    private const int Method = 1;
    private const int MostCvarCases = 25_000,
        MostCvarSteps = 400,
        MostAgentEpochs = 40;

    private readonly Scenario scenario = catalog.Scenario;
    private readonly TrainingSettings settings = catalog.Training;
    private readonly int horizon = catalog.Scenario.HorizonSteps();
    private readonly Dictionary<string, TrainedModel> models = [];

    public IForecaster Forecaster(string kind) => new LstmForecaster(Lstm(kind), scenario, settings);

    public TrainedModel Lstm(string kind)
    {
        if (catalog.Model is { } saved && saved.Kind == kind)
            return saved;
        var training = Until(catalog.Periods.TrainUntil).Without(scenario);
        var own = settings with
        {
            Samples = 1,
            LearningRate = (kind == LstmTraining.Plain ? settings.PlainLearningRate : null) ?? settings.LearningRate,
        };
        return Cached(
            kind,
            training,
            $"{own}",
            () => LstmTraining.Train(kind, scenario, training, horizon, own, catalog.Progress, catalog.Cancellation)
        );
    }

    /// <summary>The MLP, trained on the semidefinite program's answers. The period's last fifth only measures its error.</summary>
    public TrainedModel CvarNetwork() =>
        SecondPeriod(
            LearnedCvar.Kind,
            steps =>
            {
                var random = new Random(settings.Seed);
                Step[] asked = [.. steps.Where((_, i) => i % (1 + (steps.Length / MostCvarSteps)) == 0)];
                int[] sites = [.. scenario.Sites.WithDemand];
                CvarCase[] cases =
                [
                    .. Forecasts(asked)
                        .SelectMany(forecast =>
                            Enumerable
                                .Range(0, MostCvarCases / asked.Length)
                                .Select(_ =>
                                {
                                    // Half the cases have no unit, since most of a planner's questions do not.
                                    var (site, units) = (
                                        sites[random.Next(sites.Length)],
                                        random.Next(2) * random.Next(scenario.Fleet.Units + 1)
                                    );
                                    var demand = forecast[site, random.Next(horizon)];
                                    return new CvarCase(
                                        demand.Mean,
                                        demand.Std,
                                        scenario.Sites[site].Capacity(units),
                                        SdpCvar.Solve(demand, scenario.Sites[site], units, scenario.Sla.Epsilon)
                                    );
                                })
                        ),
                ];

                // The paper trains it for 500 epochs to the LSTMs' 400.
                var seen = cases.Length * 4 / 5;
                var model = LearnedCvar.Train(cases[..seen], settings.Epochs * 5 / 4, random, Reporter("Training the CVaR network"));
                var (network, unseen) = (new LearnedCvar(model), cases[seen..]);
                return model with
                {
                    HeldOutError =
                        unseen.Sum(question => Math.Abs(network.Estimate(question.Mean, question.Std, question.Capacity) - question.Answer))
                        / Math.Max(1e-12, unseen.Sum(question => Math.Abs(question.Answer))),
                };
            }
        );

    public IPlanner Agent() =>
        new AgentPlanner(
            scenario,
            SecondPeriod(
                AgentTraining.Kind,
                steps =>
                    new AgentTraining(
                        scenario,
                        Until(catalog.Periods.TestFrom).From(steps[0]),
                        Forecasts(steps),
                        FleetState.AtBusiestSites(scenario, catalog.Demand, catalog.Periods)
                    ).Train(Math.Min(settings.Epochs, MostAgentEpochs), new(settings.Seed), Reporter("Training the actor-critic"))
            )
        );

    private DemandHistory Until(Step end) => catalog.Demand.Before(Step.Min(end, catalog.Demand.End));

    private IEnumerable<Forecast> Forecasts(Step[] steps)
    {
        var (forecaster, report) = (catalog.Forecaster(LstmTraining.Bayesian), Reporter("Forecasting the second period"));
        return steps.Select(
            (step, i) =>
            {
                report((i + 1.0) / steps.Length);
                return forecaster.PredictWithEvents(scenario, catalog.Demand.Before(step), horizon);
            }
        );
    }

    private TrainedModel SecondPeriod(string kind, Func<Step[], TrainedModel> train)
    {
        var known = Until(catalog.Periods.TestFrom);
        Step[] steps = [.. Step.Max(known.Start + 1, catalog.Periods.TrainUntil).Until(known.End)];
        if (steps.Length < 2 * horizon)
        {
            throw new BadInputException(
                $"Too little history for mp and rl: they learn between periods.train_until and periods.test_from, which needs {2 * horizon} steps and has {steps.Length}. Move the two apart."
            );
        }
        return Cached(
            kind,
            known,
            $"{Facts(catalog.Root.Learning.Lstm(LstmTraining.Bayesian))}|{steps[0]}|{settings}|{Facts(scenario)}",
            () => train(steps)
        );
    }

    /// <summary>A hash of some facts and all of the data.</summary>
    public static string Fingerprint(Scenario scenario, DemandHistory data, string facts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var timeline = scenario.Timeline;
        hash.AppendData(
            Encoding.UTF8.GetBytes(
                $"{Method}|{facts}|{timeline.StepLength}|{timeline.Iso(data.End)}|{string.Join('|', scenario.Sites.Select(site => site.Id))}"
            )
        );
        foreach (var step in data.Start.Until(data.End))
            hash.AppendData(MemoryMarshal.AsBytes(data.Row(step)));
        return Convert.ToHexStringLower(hash.GetHashAndReset())[..32];
    }

    /// <summary>All that a scenario says, as text to hash.</summary>
    public static string Facts(Scenario scenario) =>
        string.Join(
            '|',
            (object[])
                [
                    scenario,
                    .. scenario.Sites,
                    .. scenario.Sites.SelectMany(site => site.Resources),
                    .. scenario.Events,
                    .. scenario.Holidays.Cast<object>(),
                    .. scenario.Fleet.NoMoveHours.Cast<object>(),
                    .. scenario.Fleet.DriveTimes?.Cast<object>() ?? [],
                ]
        );

    public static string Facts(TrainedModel? model) =>
        Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes((model?.Parameters).AsSpan())));

    private TrainedModel Cached(string kind, DemandHistory data, string facts, Func<TrainedModel> train)
    {
        if (settings.Problems().Select(problem => $"{problem.Key}: {problem.Text}").ToList() is { Count: > 0 } problems)
            throw new BadInputException(problems);
        return models.GetValueOrDefault(kind)
            ?? (models[kind] = catalog.Cache($"{kind}-{Fingerprint(scenario, data, $"{horizon}|{facts}")}", train));
    }

    private Action<double> Reporter(string task) =>
        fraction =>
        {
            catalog.Cancellation.ThrowIfCancellationRequested();
            catalog.Progress?.Report(new(task, fraction));
        };
}
