using System.Runtime.CompilerServices;

namespace MovingEdge.Model;

/// <summary>A place on the Earth, in degrees.</summary>
/// <param name="Latitude">North of the equator, −90 to 90.</param>
/// <param name="Longitude">East of Greenwich, −180 to 180.</param>
public readonly record struct GeoPoint(double Latitude, double Longitude)
{
    private const double EarthRadiusKm = 6371.0088;

    internal (double X, double Y, double Z) OnUnitSphere()
    {
        var (sinLat, cosLat) = Math.SinCos(double.DegreesToRadians(Latitude));
        var (sinLon, cosLon) = Math.SinCos(double.DegreesToRadians(Longitude));
        return (cosLat * cosLon, cosLat * sinLon, sinLat);
    }

    internal double KilometresTo(GeoPoint other) => Kilometres(OnUnitSphere(), other.OnUnitSphere());

    /// <summary>The great-circle distance, from the chord.</summary>
    internal static double Kilometres(in (double X, double Y, double Z) a, in (double X, double Y, double Z) b) =>
        2 * EarthRadiusKm * Math.Asin(Math.Min(1, Math.Sqrt(SquaredChord(a, b)) / 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double SquaredChord(in (double X, double Y, double Z) a, in (double X, double Y, double Z) b)
    {
        double x = a.X - b.X,
            y = a.Y - b.Y,
            z = a.Z - b.Z;
        return (x * x) + (y * y) + (z * z);
    }

    /// <summary>The squared chord of a distance. It keeps the distance's sign.</summary>
    internal static double SquaredChord(double km) =>
        Math.CopySign(Math.Pow(2 * Math.Sin(Math.Clamp(km / EarthRadiusKm, -Math.PI, Math.PI) / 2), 2), km);
}
