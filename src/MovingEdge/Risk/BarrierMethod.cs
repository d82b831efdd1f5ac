namespace MovingEdge.Risk;

/// <summary>Constant + Slopes · x.</summary>
internal readonly record struct Affine(double Constant, double[] Slopes)
{
    public static Affine Of(int variables, double constant, ReadOnlySpan<(int Variable, double Slope)> terms)
    {
        var slopes = new double[variables];
        foreach (var (variable, slope) in terms)
            slopes[variable] = slope;
        return new(constant, slopes);
    }

    public double At(ReadOnlySpan<double> x)
    {
        var sum = Constant;
        for (var i = 0; i < x.Length; i++)
            sum += Slopes[i] * x[i];
        return sum;
    }
}

/// <summary>[A B; B C] ⪰ 0.</summary>
internal readonly record struct MatrixInequality(Affine A, Affine B, Affine C);

/// <summary>
/// An interior-point method for small programs with inequalities (each ≥ 0) and 2×2 semidefinite constraints:
/// damped Newton steps on t · objective − Σ log slack − Σ log det, for growing t.
/// </summary>
internal sealed class BarrierMethod(List<Affine> inequalities, List<MatrixInequality> matrices)
{
    private const double Tolerance = 1e-8,
        Growth = 12,
        Centred = 0.3;
    private const int MostSteps = 2_000;

    /// <summary>The least value of one variable, from a strictly feasible <paramref name="x"/>.</summary>
    public double Minimise(int objective, double[] x)
    {
        var n = x.Length;
        double[] hessian = new double[n * n],
            gradient = new double[n],
            step = new double[n],
            row = new double[n];
        double degree = inequalities.Count + (2 * matrices.Count),
            t = 1 / Math.Abs(x[objective]);
        for (var steps = 0; steps < MostSteps; steps++)
        {
            Array.Clear(hessian);
            Array.Clear(gradient);
            gradient[objective] = t;
            AddBarriers(x, gradient, hessian, row);
            gradient.CopyTo(step, 0);
            if (!Neural.PositiveDefinite.Solve(hessian, step))
                break;

            // For a self-concordant barrier, this step length stays inside the cone.
            var decrement = Math.Sqrt(Math.Max(0, System.Numerics.Tensors.TensorPrimitives.Dot(gradient, step)));
            for (var i = 0; i < n; i++)
                x[i] -= step[i] / (1 + decrement);

            // On the central path, the duality gap is degree / t.
            if (decrement < Centred && degree / t < Tolerance * (1 + Math.Abs(x[objective])))
                return x[objective];
            t *= decrement < Centred ? Growth : 1;
        }
        return degree / t < 1e3 * Tolerance * (1 + Math.Abs(x[objective]))
            ? x[objective]
            : throw new InvalidOperationException("The semidefinite program did not converge.");
    }

    private void AddBarriers(double[] x, double[] gradient, double[] hessian, double[] row)
    {
        // Adds row × rowᵀ to the Hessian's upper triangle, where row = αA + βB + γC.
        void Add(in MatrixInequality m, double alpha, double beta, double gamma, double hessianWeight, double gradientWeight)
        {
            for (var i = 0; i < x.Length; i++)
                row[i] = (alpha * m.A.Slopes[i]) + (beta * m.B.Slopes[i]) + (gamma * m.C.Slopes[i]);
            for (var i = 0; i < x.Length; i++)
            {
                gradient[i] -= gradientWeight * row[i];
                for (var j = i; j < x.Length && row[i] != 0; j++)
                    hessian[(i * x.Length) + j] += hessianWeight * row[i] * row[j];
            }
        }

        foreach (var slack in inequalities)
            Add(new(slack, slack, slack), 1 / slack.At(x), 0, 0, 1, 1);

        // With the Schur complement s = C − B²/A, the Hessian of −log det is a sum of three squares.
        foreach (var m in matrices)
        {
            var (a, b) = (m.A.At(x), m.B.At(x));
            var (ratio, schur) = (b / a, m.C.At(x) - (b * b / a));
            Add(m, 1 / a, 0, 0, 1, 1);
            Add(m, ratio * ratio / schur, -2 * ratio / schur, 1 / schur, 1, 1);
            Add(m, -ratio, 1, 0, 2 / (a * schur), 0);
        }
    }
}
