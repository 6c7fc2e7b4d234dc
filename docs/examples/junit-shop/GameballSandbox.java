// Copy this file into your tests. Each test gets a sandbox of its own on the server at GAMEBALL_SANDBOX_URL.

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

public class GameballSandbox implements BeforeEachCallback, AfterEachCallback {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public final String baseUrl = Objects.requireNonNull(
        System.getenv("GAMEBALL_SANDBOX_URL"), "Run under gameball-sandbox exec, or set GAMEBALL_SANDBOX_URL");
    public String apiKey = "";
    public String secretKey;

    /** Call a route of the control API, as in control("POST", "/clock", Map.of("advance", "11m")). */
    public JsonNode control(String method, String route, Object body) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(baseUrl + "/_sandbox" + route))
            .header("apikey", apiKey)
            .header("Authorization", "Bearer " + System.getenv("GAMEBALL_SANDBOX_ADMIN_TOKEN"))
            .method(method, HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)));
        var response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() >= 300) throw new IllegalStateException(method + " " + route + ": " + response.body());
        return JSON.readTree(response.body());
    }

    @Override
    public void beforeEach(ExtensionContext context) throws Exception {
        var made = control("POST", "/sandboxes", Map.of());
        apiKey = made.get("apiKey").asText();
        secretKey = made.get("secretKey").asText();
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        if (apiKey.isEmpty()) return;
        var name = context.getRequiredTestClass().getName() + "." + context.getDisplayName();
        var error = context.getExecutionException();
        var report = control("POST", "/finish", Map.of(
            "test", name, "passed", error.isEmpty(), "remove", true, "failOn", List.of("findings", "loose-ends"),
            "skipped", error.orElse(null) instanceof org.opentest4j.TestAbortedException,
            "error", error.map(Throwable::toString).orElse("")));
        apiKey = "";
        report.get("warnings").forEach(warning -> System.err.println(name + ": " + warning.asText()));
        var journal = report.get("journal").asText();
        if (error.isPresent()) System.err.println(name + ": " + journal);
        else if (report.hasNonNull("failure")) throw new AssertionError(report.get("failure").asText() + "\n" + journal);
    }
}
