using System.Net;
using System.Text.Json;

namespace MovingEdge.Data.Remote;

/// <summary>An outside service, such as Prometheus or OSRM, is down, slow or answering nonsense.</summary>
public sealed class OutsideServiceException : Exception
{
    internal OutsideServiceException(string message)
        : base(message) { }
}

/// <summary>Asks a service for JSON, with a time limit on each try and a bounded number of tries.</summary>
internal sealed record JsonClient(string Name, Uri Url, Duration Timeout)
{
    private const int Tries = 3;

    private static readonly HttpClient Http = new(
        new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.All, AllowAutoRedirect = false }
    )
    {
        Timeout = System.Threading.Timeout.InfiniteTimeSpan,
        MaxResponseContentBufferSize = 1 << 30,
    };

    public string? BearerToken { get; init; }

    /// <summary>The service as messages name it, without any password in its address.</summary>
    public override string ToString() =>
        $"{Name} at {Url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)}";

    /// <summary>Gets a path, or posts a form to it. <paramref name="read"/> also sees the JSON of a 4xx reply, which trying again would not change.</summary>
    public T Ask<T>(string path, Dictionary<string, string>? form, Func<JsonElement, T> read, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            var (status, body, failure) = Try(path, form, cancellation);
            if (status is >= 200 and < 300 or 400 or 422)
                return Parse(body, status, read);
            if (attempt == Tries || status is >= 300 and < 500 and not (408 or 429))
                throw new OutsideServiceException(
                    $"{this} failed after {Wording.Count(attempt, "attempt")}: {failure ?? $"it answered {status} {Findings.Quote(body)}"}. Check that it is up, and its url and token."
                );
            cancellation.WaitHandle.WaitOne(250 << attempt);
        }
    }

    private T Parse<T>(string body, int status, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            return read(document.RootElement);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or IndexOutOfRangeException or FormatException
            )
        {
            throw new OutsideServiceException(
                $"{this} answered {status} with {Findings.Quote(body)}, which is not what its API describes. Check the url."
            );
        }
    }

    private (int Status, string Body, string? Failure) Try(string path, Dictionary<string, string>? form, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Timeout.ToTimeSpan());
        using var request = new HttpRequestMessage(
            form is null ? HttpMethod.Get : HttpMethod.Post,
            $"{Url.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{path}"
        );
        request.Content = form is null ? null : new FormUrlEncodedContent(form);
        request.Headers.Authorization =
            BearerToken is not null ? new("Bearer", BearerToken)
            : Url.UserInfo.Length > 0
                ? new("Basic", Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(Uri.UnescapeDataString(Url.UserInfo))))
            : null;
        try
        {
            using var response = Http.SendAsync(request, limit.Token).GetAwaiter().GetResult();
            return ((int)response.StatusCode, response.Content.ReadAsStringAsync(limit.Token).GetAwaiter().GetResult(), null);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            return (0, "", error is HttpRequestException ? error.Message.TrimEnd('.') : $"no answer within {Timeout.TotalSeconds} s");
        }
    }
}
