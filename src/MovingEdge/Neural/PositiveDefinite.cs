using System.Runtime.CompilerServices;

namespace MovingEdge.Neural;

/// <summary>Solves small symmetric systems in place. A fit solves so many that a library's allocations would cost more than the arithmetic.</summary>
internal static class PositiveDefinite
{
    /// <summary>Replaces the vector with matrix⁻¹ vector, reading the upper triangle only. False if rounding has made the matrix singular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Solve(Span<double> matrix, Span<double> vector)
    {
        var n = vector.Length;
        for (var i = 0; i < n; i++)
        {
            var pivot = matrix.Slice(i * n, n);
            if (!(pivot[i] > 0))
                return false;
            for (var below = i + 1; below < n; below++)
            {
                var row = matrix.Slice(below * n, n);
                var factor = pivot[below] / pivot[i];
                for (var j = below; j < row.Length; j++)
                    row[j] -= factor * pivot[j];
                vector[below] -= factor * vector[i];
            }
        }
        for (var i = n - 1; i >= 0; i--)
        {
            for (var j = i + 1; j < n; j++)
                vector[i] -= matrix[(i * n) + j] * vector[j];
            vector[i] /= matrix[(i * n) + i];
        }
        return true;
    }
}
