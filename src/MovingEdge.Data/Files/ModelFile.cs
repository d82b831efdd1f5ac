using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using MovingEdge.Neural;

namespace MovingEdge.Data.Files;

/// <summary>
/// A saved network: the magic "MVEDGEML", the format version and the header's length as little-endian 32-bit integers, a JSON header,
/// the parameters as little-endian floats, and the SHA-256 of all that.
/// </summary>
internal static class ModelFile
{
    private const int Version = 1,
        Preamble = 16,
        MostBytes = 256 << 20;

    private static ReadOnlySpan<byte> Magic => "MVEDGEML"u8;

    public static ModelCache In(CacheFolder folder, Action<string> warn) =>
        (key, train) => folder.GetOrMake($"{key}.model", Read, train, Write, warn);

    public static void Write(string path, TrainedModel model)
    {
        var header = JsonSerializer.SerializeToUtf8Bytes(
            new Header(
                model.Kind,
                model.Shape,
                model.StepLength.TotalSeconds,
                model.TrainedUntil.ToUnixTimeSeconds(),
                model.Scales,
                model.HeldOutError
            ),
            JsonSerializerOptions.Web
        );
        byte[] content = [.. Magic, .. new byte[8], .. header, .. MemoryMarshal.AsBytes(model.Parameters.AsSpan())];
        BinaryPrimitives.WriteInt32LittleEndian(content.AsSpan(8), Version);
        BinaryPrimitives.WriteInt32LittleEndian(content.AsSpan(12), header.Length);
        AtomicFile.Write(path, stream => stream.Write([.. content, .. SHA256.HashData(content)]));
    }

    public static TrainedModel Read(string path)
    {
        BadInputException Refusal(string problem) => new($"{path}: {problem}. Train it again with `moving-edge train`.");
        using var stream = InputFile.OpenRaw(path);
        var bytes = new byte[stream.Length <= MostBytes ? stream.Length : 0];
        stream.ReadExactly(bytes);
        if (bytes.Length < Preamble + SHA256.HashSizeInBytes || !bytes.AsSpan().StartsWith(Magic))
            throw Refusal("this is not a model file, or it is cut short");
        if (BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(8)) is var version && version != Version)
            throw Refusal(
                $"the model has format version {version}, and this program reads version {Version}, so it is damaged or needs a newer moving-edge"
            );

        var content = bytes[..^SHA256.HashSizeInBytes];
        if (!SHA256.HashData(content).AsSpan().SequenceEqual(bytes.AsSpan(content.Length)))
            throw Refusal("the model is damaged: its checksum does not match");

        return InputFile.Reading(
            path,
            () =>
            {
                var end = Preamble + BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(12));
                var header = JsonSerializer.Deserialize<Header>(content.AsSpan(Preamble..end), JsonSerializerOptions.Web)!;
                float[] parameters = [.. MemoryMarshal.Cast<byte, float>(content.AsSpan(end))];
                return parameters.Length != Count(header) || !parameters.All(float.IsFinite)
                    ? throw Refusal("the model's weights do not fit its shape")
                    : new TrainedModel(header.Kind, header.Shape, parameters)
                    {
                        StepLength = Duration.FromSeconds(header.StepSeconds),
                        TrainedUntil = Instant.FromUnixTimeSeconds(header.TrainedUntil),
                        Scales = header.Scales,
                        HeldOutError = header.HeldOutError,
                    };
            }
        );
    }

    private static int Count(Header header) =>
        header switch
        {
            { Kind: LstmTraining.Bayesian, Shape: [var inputs, var hidden, var outputs, var steps] } => GaussianWeights.Count(
                new(inputs, hidden, outputs, steps)
            ),
            { Kind: LstmTraining.Plain, Shape: [var inputs, var hidden, var outputs, var steps] } => PointWeights.Count(
                new(inputs, hidden, outputs, steps)
            ),
            _ => Mlp.Count(header.Shape),
        };

    private sealed record Header(
        string Kind,
        int[] Shape,
        double StepSeconds,
        long TrainedUntil,
        IReadOnlyList<SiteScale> Scales,
        double? HeldOutError
    );
}
