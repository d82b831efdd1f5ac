using System.Globalization;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace MovingEdge.Tests.Library;

public sealed class RiskTests
{
    private static readonly Site Site = new("a", default, capacity: 100, unitCapacity: 30);

    [Fact]
    public void Closed_form_and_semidefinite_program_agree_with_CVXOPT()
    {
        var rows = File.ReadLines(Path.Combine(Folder.Fixtures, "wc_cvar.csv"))
            .Skip(1)
            .Select(line =>
                line.Split(',', StringSplitOptions.RemoveEmptyEntries)
                    .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                    .ToArray()
            )
            .ToList();
        Assert.Equal(200, rows.Count);
        Assert.All(
            rows,
            row =>
            {
                Assert.Equal(row[^1], WorstCaseCvar.OfDemand(row[0], row[1], row[2]) - row[3..^1].Min(), 1e-6);
                Assert.Equal(row[^1], SdpCvar.Solve(row[0], row[1], row[2], row[3..^1]), 1e-5);
            }
        );
    }

    [Fact]
    public void Semidefinite_program_agrees_with_the_closed_form_at_any_scale() =>
        Seeded.Check(
            Gen.Select(Gen.Double[-3, 9], Among(0, 1e-9, 1e-3, 0.2, 5), Among(1e-4, 0.01, 0.05, 0.5, 0.999), Gen.Double[0, 3].Array[1, 6]),
            600,
            drawn =>
            {
                var (mean, epsilon) = (Math.Pow(10, drawn.Item1), drawn.Item3);
                var (std, capacities) = (drawn.Item2 * mean, drawn.Item4.Select(share => share * mean).ToArray());
                var bound = WorstCaseCvar.OfDemand(mean, std, epsilon);
                Assert.Equal(bound - capacities.Min(), SdpCvar.Solve(mean, std, epsilon, capacities), 1e-6 * bound);
            }
        );

    [Fact]
    public void Measures_match_figures_worked_by_hand()
    {
        var demand = Distribution.FromSamples([160, 80, 120, 40]);
        Assert.Equal(20, new ExpectedExcess().Excess(demand, Site, 0), 9);
        Assert.Equal(7.5, new ExpectedExcess().Excess(demand, Site, 1), 9);
        Assert.Equal(40, new Cvar(0.5).Excess(demand, Site, 0), 9);
        Assert.Equal(Math.Sqrt(2_000), new WorstCaseCvar(0.5).Excess(demand, Site, 0), 9);
        Assert.Equal(0.25, demand.ChanceAbove(120));
    }

    [Fact]
    public void Worst_case_CVaR_is_never_below_CVaR() =>
        Seeded.Check(
            200,
            random =>
            {
                var (demand, epsilon) = (
                    Distribution.FromSamples(Enumerable.Range(0, 30).Select(_ => LogNormal.Sample(random, 4.5, 0.6))),
                    random.Pick(0.05, 0.2, 0.6)
                );
                Assert.True(new WorstCaseCvar(epsilon).Excess(demand, Site, 0) >= new Cvar(epsilon).Excess(demand, Site, 0) - 1e-9);
            }
        );

    [Fact]
    public void Three_quantiles_give_back_a_normal_distribution()
    {
        var demand = Distribution.FromQuantiles(new[] { 0.9, 0.1, 0.5 }.Select(level => (level, Normal.InvCDF(100, 10, level))));
        Assert.Equal(100, demand.Mean, 0.1);
        Assert.Equal(10, demand.Std, 0.2);
        Assert.Equal(Normal.InvCDF(100, 10, 0.99), demand.Quantile(0.99), 1e-6);
        Assert.Equal(10 * Normal.PDF(0, 1, 0), new ExpectedExcess().Excess(demand, Site, 0), 0.1);
    }

    [Fact]
    public void Mlp_learns_the_programs_answers()
    {
        var (scenario, demand) = Cases.SmallCity.Build();
        Assert.InRange(
            new PolicyCatalog(scenario, demand) { Training = Cases.QuickTraining }
                .Learning.CvarNetwork()
                .HeldOutError!.Value,
            0,
            0.03
        );
    }

    private static Gen<double> Among(params double[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
}
