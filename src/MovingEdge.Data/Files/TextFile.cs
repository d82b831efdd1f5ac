using System.Text;

namespace MovingEdge.Data.Files;

/// <summary>Decodes text as it was saved: by its byte-order mark, as UTF-16 without one, or as UTF-8 with Windows-1252 for bytes that are not.</summary>
internal static class TextFile
{
    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The encoding of that name, or null.</summary>
    public static Encoding? Find(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static StreamReader Open(string path, Encoding? encoding = null, Action? onLegacy = null)
    {
        Span<byte> head = stackalloc byte[256];
        using (var stream = InputFile.Open(path))
            head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];

        var zeros = new int[2];
        for (var i = 0; i < head.Length; i++)
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        encoding ??=
            4 * zeros[1] > head.Length ? Encoding.Unicode
            : 4 * zeros[0] > head.Length ? Encoding.BigEndianUnicode
            : Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback(onLegacy));
        return new(InputFile.Open(path), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    public static string ReadAll(string path, int mostMegabytes)
    {
        using var reader = Open(path);
        var (text, buffer) = (new StringBuilder(), new char[1 << 16]);
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            if (text.Append(buffer, 0, count).Length > mostMegabytes << 20)
                throw new BadInputException(
                    $"{path}: it is over {mostMegabytes} MB, the limit for such a file. Check that this is the file you meant."
                );
        }
        return text.ToString().TrimStart('\uFEFF').TrimEnd('\u001A');
    }

    private sealed class Windows1252Fallback(Action? onUse) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(onUse);

        private sealed class Buffer(Action? onUse) : DecoderFallbackBuffer
        {
            private string chars = "";
            private int next;

            public override int Remaining => chars.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (chars, next) = (Encoding.GetEncoding(1252).GetString(bytesUnknown), 0);
                onUse?.Invoke();
                return true;
            }

            public override char GetNextChar() => next < chars.Length ? chars[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
