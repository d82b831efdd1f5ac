namespace MovingEdge.Risk;

/// <summary>
/// The paper's Theorem 1, solved numerically:
/// minimise ξ subject to ν + ⟨Ω, M⟩ / ε ≤ 0, M ⪰ 0, and for each resource M − [0 ½; ½ Γᵏ] ⪰ 0 and ξ ≥ ξᵏ,
/// where Γᵏ = −capacityᵏ − ν − ξᵏ.
/// </summary>
internal sealed class SdpCvar(double epsilon) : IRiskMeasure
{
    private const int Xi = 0,
        Nu = 1,
        M11 = 2,
        M12 = 3,
        M22 = 4,
        FirstXiK = 5;

    // A resource this many standard deviations roomier than the tightest is as slack as any roomier one.
    private const double Roomiest = 1e3;

    public double Excess(Distribution demand, Site site, int units) => Math.Max(0, Solve(demand, site, units, epsilon));

    public static double Solve(Distribution demand, Site site, int units, double epsilon) =>
        Solve(
            demand.Mean,
            demand.Std,
            epsilon,
            [.. site.Resources.Where(resource => resource.PerDemand > 0).Select(resource => resource.Capacity(units))]
        );

    /// <summary>
    /// Demand is measured from its mean in standard deviations, which makes Ω the identity, and ξ from the tightest capacity.
    /// Without that, σ² is lost beside μ² in Ω when means are large.
    /// </summary>
    public static double Solve(double mean, double std, double epsilon, double[] capacities)
    {
        var (tightest, variables) = (capacities.Min(), FirstXiK + capacities.Length);
        Affine Sum(double constant, params ReadOnlySpan<(int, double)> terms) => Affine.Of(variables, constant, terms);

        List<Affine> inequalities = [Sum(0, (Nu, -1), (M11, -1 / epsilon), (M22, -1 / epsilon))];
        List<MatrixInequality> matrices = [new(Sum(0, (M11, 1)), Sum(0, (M12, 1)), Sum(0, (M22, 1)))];
        for (var k = 0; k < capacities.Length; k++)
        {
            var room = capacities[k] > tightest ? Math.Min(Roomiest, (capacities[k] - tightest) / std) : 0;
            matrices.Add(new(Sum(0, (M11, 1)), Sum(-0.5, (M12, 1)), Sum(room, (M22, 1), (Nu, 1), (FirstXiK + k, 1))));
            inequalities.Add(Sum(0, (Xi, 1), (FirstXiK + k, -1)));
        }

        // M = I lies strictly inside once ν is low enough and each ξᵏ makes up for it.
        var start = new double[variables];
        (start[M11], start[M22], start[Nu]) = (1, 1, -4 / epsilon);
        start.AsSpan(FirstXiK).Fill((4 / epsilon) + 1);
        start[Xi] = (8 / epsilon) + 1;
        return mean - tightest + (std * new BarrierMethod(inequalities, matrices).Minimise(Xi, start));
    }
}
