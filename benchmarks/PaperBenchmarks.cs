using MovingEdge.Neural;

namespace MovingEdge.Benchmarks;

/// <summary>The paper's two costs. <c>peer.py</c> does the same work with PyTorch and CVXOPT.</summary>
internal static class PaperBenchmarks
{
    private static readonly SyntheticCity City = new(Sites: 10, Units: 3, Days: 16) { TestDays = 1 };

    public static string Epoch()
    {
        var (demand, shape, random) = (City.Build().Demand.Before(new(15 * 144)), new LstmShape(1, 50, 12, 144), new Random(1));
        Sequence[] sequences =
        [
            .. Enumerable
                .Range(0, City.Sites)
                .SelectMany(site => LstmTraining.Sequences(demand, site, LstmTraining.ScaleOf("", demand.Observed(site)), shape)),
        ];
        var weights = new GaussianWeights(
            shape,
            GaussianWeights.Initial(shape, 0.02, random),
            priorStd: 1,
            klWeight: 0.1 / sequences.Length
        );
        var (trainer, adam) = (
            new LstmTrainer(shape, weights, 128, Environment.ProcessorCount),
            new Adam(weights.Parameters, 5e-4, maxNorm: 1)
        );
        trainer.Epoch(sequences, adam, random);

        var before = trainer.Operations;
        double[] times = [.. Enumerable.Range(0, 5).Select(_ => Seconds(() => trainer.Epoch(sequences, adam, random)))];
        var (done, full) = (
            (trainer.Operations - before) / 5.0,
            2.0 * sequences.Length * shape.Steps * shape.Gates * ((2 * shape.Sources) + shape.Hidden)
        );
        return $"{sequences.Length} sequences in {Quantile(times, 0.5):F2} s (median of 5, {times.Min():F2} to {times.Max():F2}), {done / full:P0} of the products needed, "
            + $"{done / times.Average() / 1e9:F0} GFLOP/s of a peak of {Peak():F0} at {(int)Lanes.Widest} bits";
    }

    public static string Decision()
    {
        var (scenario, demand) = City.Build();
        var dispatcher = new Dispatcher(scenario, new PolicyCatalog(scenario, demand) { Training = new() { Epochs = 1 } }.Policy("sp"));
        var fleet = FleetState.AtBusiestSites(scenario, demand);
        double[] times =
        [
            .. (demand.End - 300)
                .Until(demand.End)
                .Select(step => 1e3 * Seconds(() => fleet = fleet.After(dispatcher.Decide(demand.Before(step), fleet).Orders))),
        ];
        return $"{Quantile(times, 0.5):F1} ms (median of {times.Length})";
    }

    private static double Peak() =>
        Lanes.Widest switch
        {
            VectorWidth.Bits512 => Peak<Lanes512>(),
            VectorWidth.Bits256 => Peak<Lanes256>(),
            _ => Peak<Lanes128>(),
        };

    /// <summary>GFLOP/s of all cores on twelve independent multiply-adds that never leave the registers.</summary>
    private static double Peak<T>()
        where T : struct, ILanes<T>
    {
        const int Rounds = 100_000_000;
        var seconds = Enumerable
            .Range(0, 3)
            .Min(_ => Seconds(() => Parallel.For(0, Environment.ProcessorCount, core => Spin(T.All(core * 1e-9f), Rounds))));
        return 2.0 * 12 * T.Count * Rounds * Environment.ProcessorCount / seconds / 1e9;
    }

    [System.Runtime.CompilerServices.MethodImpl(
        System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
            | System.Runtime.CompilerServices.MethodImplOptions.NoInlining
    )]
    private static T Spin<T>(T x, int rounds)
        where T : struct, ILanes<T>
    {
        T a = T.All(1),
            b = T.All(2),
            c = T.All(3),
            d = T.All(4),
            e = T.All(5),
            f = T.All(6),
            g = T.All(7),
            h = T.All(8),
            i = T.All(9),
            j = T.All(10),
            k = T.All(11),
            l = T.All(12);
        while (rounds-- > 0)
        {
            a.AddProduct(x, x);
            b.AddProduct(x, x);
            c.AddProduct(x, x);
            d.AddProduct(x, x);
            e.AddProduct(x, x);
            f.AddProduct(x, x);
            g.AddProduct(x, x);
            h.AddProduct(x, x);
            i.AddProduct(x, x);
            j.AddProduct(x, x);
            k.AddProduct(x, x);
            l.AddProduct(x, x);
        }
        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
