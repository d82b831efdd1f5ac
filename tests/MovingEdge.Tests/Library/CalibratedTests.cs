using MathNet.Numerics.Distributions;

namespace MovingEdge.Tests.Library;

public sealed class CalibratedTests
{
    [Theory]
    [InlineData(5, 24)]
    [InlineData(15, 8)]
    [InlineData(60, 6)]
    [InlineData(60, 48)]
    public void It_is_calibrated_and_beats_the_naive_forecasters_at_any_step(int minutes, int horizon)
    {
        var (scenario, demand) = new SyntheticCity(Sites: 8, Days: 32, Seed: minutes, StepMinutes: minutes) { TestDays = 10 }.Build();
        var backtest = new Backtest(scenario with { Horizon = horizon }, demand);
        ForecastErrors Errors(string name) =>
            ForecastScore.Of(new PolicyCatalog(backtest.Scenario, demand).Forecaster(name), backtest, name).Total;
        var errors = Errors("calibrated");
        Assert.InRange(errors.Exceedance, 0.035, 0.065);
        Assert.True(errors.Wape < 0.7 * Math.Min(Errors("last").Wape, Errors("yesterday").Wape));
    }

    [Fact]
    public void Forecasts_are_finite_ordered_and_not_negative_whatever_the_history() =>
        Seeded.Check(
            40,
            random =>
            {
                var minutes = random.Pick(1, 7, 15, 60, 60);
                var (perDay, size) = (1440 / minutes, random.Pick(1e-6, 1, 1e12));
                var (steps, turn) = (
                    random.Pick(1, 5, perDay, (2 * perDay) + 9, 5 * perDay, minutes > 7 ? 45 * perDay : 3),
                    random.Next(1, 30)
                );
                var demand = Cases.Demand(
                    steps,
                    9,
                    (step, site) =>
                        size
                        * site switch
                        {
                            0 => 0,
                            1 => 7,
                            2 => Poisson.Sample(random, 0.2),
                            3 => random.Next(3) == 0 ? double.NaN : 50 * random.NextDouble(),
                            4 => step > steps - turn ? 0 : 90 + random.NextDouble(),
                            5 => step > steps - turn ? 900 : 1e-3 * random.NextDouble(),
                            6 => step > steps - turn ? 40 + random.NextDouble() : double.NaN,
                            7 => step > steps / 2 ? double.NaN : 40 + random.NextDouble(),
                            _ => double.NaN,
                        }
                );

                // The history ends around a clock change.
                var timeline = new Timeline(
                    Instant.FromUtc(2025, random.Pick(3, 10), 26, random.Next(24), 0) - Duration.FromMinutes((long)steps * minutes),
                    Duration.FromMinutes(minutes),
                    DateTimeZoneProviders.Tzdb["Europe/Rome"]
                );
                var scenario = Cases.Plain(9, 1, horizon: random.Pick(1, 12, 2 * perDay)) with { Timeline = timeline };
                var forecast = Policy.Calibrated(scenario).Forecaster.Predict(demand, scenario.Horizon!.Value);
                for (var node = 0; node < 9 * forecast.Horizon; node++)
                {
                    var values = forecast[node % 9, node / 9].Values.ToArray();
                    Assert.True(
                        values[0] >= 0 && double.IsFinite(values.Sum()) && values.SequenceEqual(values.Order()),
                        $"Site {node % 9}, lead {node / 9}."
                    );
                }
                Assert.Equal(0, forecast[0, 0].Mean);
                Assert.Equal(7 * size, forecast[1, 0].Quantile(0.5), 1e-6 * size);
                Assert.Contains(
                    forecast.Notes,
                    note => note.StartsWith("No recent demand", StringComparison.Ordinal) && note.EndsWith("i.", StringComparison.Ordinal)
                );
            }
        );

    [Theory]
    [InlineData(0.05)]
    [InlineData(8)]
    public void It_follows_a_collapse_or_a_surge_within_two_hours(double factor)
    {
        var (scenario, usual) = new SyntheticCity(Sites: 4, Days: 15).Build();
        var turn = usual.End - 100;
        var demand = usual.Edit(turn.Until(usual.End), (_, row) => row[2] *= factor);
        Assert.InRange(
            Policy.Calibrated(scenario).Forecaster.Predict(demand.Before(turn + 12), 12)[2, 0].Quantile(0.5) / demand[turn + 12, 2],
            0.6,
            1.6
        );
    }

    [Theory]
    [InlineData(0.2, 8)]
    [InlineData(5, 8)]
    [InlineData(5, 60)]
    public void It_follows_a_lasting_shift_at_a_site_whose_noise_never_lasted(double factor, int steps) =>
        Assert.InRange(NextOfNoisy((step, usual) => step >= 1_340 - steps ? factor * usual : usual).Quantile(0.5) / factor, 80, 125);

    [Theory]
    [InlineData(1_338)]
    [InlineData(1_000)]
    public void One_wrapped_counter_does_not_spoil_later_forecasts(int glitch) =>
        Assert.InRange(NextOfNoisy((step, usual) => step == glitch ? uint.MaxValue : usual).Mean, 70, 160);

    [Fact]
    public void Holiday_is_forecast_like_a_Sunday()
    {
        var (scenario, demand) = new SyntheticCity(Sites: 4, Days: 25, StepMinutes: 60).Build();
        var (past, wednesday) = (demand.Before(new((23 * 24) + 5)), new LocalDate(2025, 5, 28));
        double OfficeAtTen(Scenario own) => Policy.Calibrated(own).Forecaster.Predict(past, 6)[0, 5].Mean;
        Assert.True(OfficeAtTen(scenario with { Holidays = [wednesday] }) < 0.5 * OfficeAtTen(scenario));
    }

    [Fact]
    public void Forecast_depends_on_the_past_alone_and_not_on_earlier_calls()
    {
        var (scenario, demand) = new SyntheticCity(Sites: 70, Days: 6, StepMinutes: 60) { TestDays = 1 }.Build();
        var (running, corrected) = (Policy.Calibrated(scenario).Forecaster, demand.Edit([demand.End - 9], (_, row) => row[3] = 1));
        foreach (var past in (demand.End - 30).Until(demand.End).Select(demand.Before).Append(corrected.Before(demand.End - 1)))
        {
            var (warm, cold) = (running.Predict(past, 6), Policy.Calibrated(scenario).Forecaster.Predict(past, 6));
            Assert.All(Enumerable.Range(0, 70), site => Assert.Equal(cold[site, 4].Values, warm[site, 4].Values));
        }
    }

    /// <summary>The forecast at 23:00 after two weeks of 100 with independent noise, in 15-minute steps, with the first site's demand changed.</summary>
    private static Distribution NextOfNoisy(Func<int, double, double> change)
    {
        var (scenario, random) = (
            Cases.Plain(4, 1) with
            {
                Timeline = Cases.Hours with { StepLength = Duration.FromMinutes(15) },
            },
            new Random(1)
        );
        var demand = Cases.Demand(
            1_340,
            4,
            (step, site) => Normal.Sample(random, 100, 10) is var usual && site == 0 ? change(step, usual) : usual
        );
        return Policy.Calibrated(scenario).Forecaster.Predict(demand, 6)[0, 0];
    }
}
