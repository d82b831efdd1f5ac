using System.Runtime.CompilerServices;

namespace MovingEdge.Model;

/// <summary>How many steps each move takes: T = max(1, ceil((teardown + drive + setup) / step)).</summary>
internal sealed class MoveTable
{
    /// <summary>Longer than any plan, and small enough to add to.</summary>
    public const int Unreachable = 1 << 28;

    private const int MostSitesTabled = 1024;

    // The allowance keeps a move of exactly two steps from being rounded up to three.
    private const double Allowance = 1e-9;

    private readonly int sites;
    private readonly double stepMinutes,
        handlingMinutes,
        minutesPerKm;
    private readonly double[,]? driveTimes;
    private readonly (double, double, double)[] points;
    private readonly bool[] closed;
    private readonly int[]? table;
    private readonly (double Inner, double Outer)[] rings;

    public MoveTable(Scenario scenario)
    {
        var fleet = scenario.Fleet;
        (sites, driveTimes, minutesPerKm) = (scenario.Sites.Count, fleet.DriveTimes, 60 / fleet.SpeedKmh);
        (stepMinutes, handlingMinutes) = (scenario.Timeline.StepLength.TotalMinutes, (fleet.Setup + fleet.Teardown).TotalMinutes);
        points = [.. scenario.Sites.Select(site => site.Position.OnUnitSphere())];
        closed = [.. scenario.Sites.Select(site => site.Bays == 0)];
        if (sites <= MostSitesTabled)
            table = [.. Enumerable.Range(0, sites * sites).Select(pair => Compute(pair / sites, pair % sites))];

        Shortest = StepsFor(0);
        Longest =
            table is null && driveTimes is null
                ? LongestByDistance()
                : Enumerable.Range(0, sites).Max(from => Enumerable.Range(0, sites).Max(to => this[from, to] % Unreachable));

        // Rings overlap a little, so that rounding cannot hide a move from them.
        rings = driveTimes is null
            ?
            [
                .. Enumerable
                    .Range(0, Math.Min(Longest, Limits.HorizonSteps) + 1)
                    .Select(steps => (Reach(steps - 1) * 0.999_999, (Reach(steps) * 1.000_001) + 1e-24)),
            ]
            : [];
    }

    /// <summary>No move is shorter.</summary>
    public int Shortest { get; }

    /// <summary>The longest possible move, or 0 if there is none.</summary>
    public int Longest { get; }

    /// <summary>The steps, or <see cref="Unreachable"/> if there is no way, no bay, or nowhere to go.</summary>
    public int this[int from, int to] => table is null ? Compute(from, to) : table[(from * sites) + to];

    /// <summary>Tells which moves from a site take exactly so many steps. In a large region that is far quicker than timing each.</summary>
    public Ring RingAround(int from, int steps) => new(this, from, steps);

    /// <summary>How long a possible move takes, before it is rounded up to steps.</summary>
    public Duration Time(int from, int to) => Duration.FromSeconds(Math.Round(60 * (handlingMinutes + DriveMinutes(from, to))));

    private double DriveMinutes(int from, int to) => driveTimes?[from, to] ?? GeoPoint.Kilometres(points[from], points[to]) * minutesPerKm;

    private int Compute(int from, int to) => from == to || closed[to] ? Unreachable : StepsFor(DriveMinutes(from, to));

    private int StepsFor(double driveMinutes) =>
        Math.Ceiling(((handlingMinutes + driveMinutes) / stepMinutes) - Allowance) switch
        {
            < 1 => 1,
            < Unreachable and var steps => (int)steps,
            _ => Unreachable,
        };

    /// <summary>Tries outlying sites first, and stops once the triangle inequality rules out the rest.</summary>
    private int LongestByDistance()
    {
        var centre = points.Aggregate((a, b) => (a.Item1 + b.Item1, a.Item2 + b.Item2, a.Item3 + b.Item3));
        var hub = points.MaxBy(point => (point.Item1 * centre.Item1) + (point.Item2 * centre.Item2) + (point.Item3 * centre.Item3));
        var outermost = Enumerable
            .Range(0, sites)
            .Select(site => (Site: site, Km: GeoPoint.Kilometres(hub, points[site])))
            .OrderByDescending(entry => entry.Km)
            .ToArray();
        var longest = 0;
        foreach (var from in outermost)
        {
            foreach (var to in outermost.TakeWhile(to => StepsFor((from.Km + to.Km) * minutesPerKm) > longest))
                longest = Math.Max(longest, Compute(from.Site, to.Site) % Unreachable);
        }
        return longest;
    }

    /// <summary>The squared chord within which a move takes at most so many steps.</summary>
    private double Reach(int steps) =>
        steps <= 0 ? -1 : GeoPoint.SquaredChord((((steps + Allowance) * stepMinutes) - handlingMinutes) / minutesPerKm);

    internal readonly struct Ring(MoveTable moves, int from, int steps)
    {
        private readonly (double, double, double) centre = moves.points[from];
        private readonly (double Inner, double Outer) chords =
            steps < moves.rings.Length ? moves.rings[steps] : (-1, double.PositiveInfinity);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Holds(int to) =>
            GeoPoint.SquaredChord(centre, moves.points[to]) is var chord
            && chord <= chords.Outer
            && chord >= chords.Inner
            && moves[from, to] == steps;
    }
}
