using MovingEdge.Backtesting;
using MovingEdge.Data.Scenarios;
using MovingEdge.Forecasting;
using MovingEdge.Model;
using MovingEdge.Policies;
using NodaTime;

// `moving-edge demo` writes the default scenario.
var file = ScenarioFile.Load(args.FirstOrDefault() ?? "out/synthetic-city/scenario.toml");
var ours = Policy.Calibrated(file.Scenario);
var yours = ours with { Name = "past week", Forecaster = new PastWeek(file.Scenario.Timeline) };

var result = new Backtest(file.Scenario, file.Demand).Run(ours, yours);
foreach (var policy in result.Policies)
    Console.WriteLine($"{policy.Name}: profit {policy.Profit:F2} a step, regret {result.Regret(policy):F2}");
var (mean, low, high) = result.Compare(result.Policies[1], result.Policies[0]);
Console.WriteLine($"Yours less ours: {mean:F2} (95% interval {low:F2} to {high:F2})");

/// <summary>Takes the same time on each of the last seven days as equally likely.</summary>
internal sealed class PastWeek(Timeline timeline) : IForecaster
{
    private readonly int day = (int)(Duration.FromDays(1) / timeline.StepLength);

    public Forecast Predict(DemandHistory past, int horizon) =>
        new(
            past.SiteCount,
            horizon,
            (site, lead) =>
                Distribution.FromSamples(
                    Enumerable
                        .Range(1, 7)
                        .Select(days => past[past.End + lead - (days * day), site])
                        .Where(double.IsFinite)
                        .DefaultIfEmpty()
                )
        );
}
